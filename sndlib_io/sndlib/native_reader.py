"""Parse SNDlib's native format."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator
from typing import TypeVar

from sndlib_io.errors import InputError
from sndlib_io.model import numbers
from sndlib_io.model.draft import Draft
from sndlib_io.model.names import suggestion
from sndlib_io.model.network import AdmissiblePath, Demand, Link, Module, Network, Node
from sndlib_io.model.numbers import BadNumber
from sndlib_io.sndlib.rules import not_a_network, settle
from sndlib_io.wording import quoted

T = TypeVar("T")

# A table's title, such as "Demands (Gb/s)", must not pass for the start of a section.
_SIGNATURE = re.compile(
    r"^[ \t]*(\?SNDlib|(?-i:NODES)\s{0,80}\(|(nodes|links|demands)\s{0,80}\( ?$)", re.I | re.M
)
_TYPE = re.compile(r"type\s*:\s*(model|solution)", re.I)
_META = re.compile(r"META\s*(\(|$)", re.I)
_TRUNCATED = "It may be cut short: download or save it again."
_FORMS = {
    "NODES": "id ( x y )",
    "LINKS": "id ( source target ) capacity cost routing_cost setup_cost ( capacity cost ... )",
    "DEMANDS": "id ( source target ) routing_unit value max_hops",
    "ADMISSIBLE_PATHS": "demand ( path ( link ... ) ... )",
}


def is_native(text: str) -> bool:
    return _SIGNATURE.search(text, 0, 2**16) is not None


def parse_native(text: str, network: Network) -> Draft:
    """Fill the empty `network`."""
    return _Parser(text, Draft(network)).parse()


class _Parser:
    def __init__(self, text: str, draft: Draft) -> None:
        self.draft = draft
        self.network = draft.network
        self.tokens: list[str] = []
        self.line_starts: list[int] = []
        """For each line that has tokens, the index of its first one."""
        self.line_numbers: list[int] = []
        self.comments: list[str] = []
        self.position = 0
        self.section = ""
        self.paths: dict[str, tuple[int, list[AdmissiblePath]]] = {}
        self._split(text)

    def _split(self, text: str) -> None:
        lines = enumerate(text.split("\n"), 1)
        depth = 0
        for number, line in lines:
            content, _, comment = line.strip().partition("#")
            if not content:
                if comment and not self.tokens:
                    self.comments.append(comment)
            elif content[0] == "?" and not self.tokens:
                if kind := _TYPE.search(content):
                    raise not_a_network(kind[1].lower(), self.network.file, f"line {number}")
            elif not depth and _META.match(content):
                self._meta(content.partition("(")[2].strip(), number, lines)
            else:
                self.line_starts.append(len(self.tokens))
                self.line_numbers.append(number)
                self.tokens += content.replace("(", " ( ").replace(")", " ) ").split()
                depth += content.count("(") - content.count(")")

    def _meta(self, rest: str, start: int, lines: Iterator[tuple[int, str]]) -> None:
        """Values are free text, so this section is read by lines, not by tokens."""
        closed = rest.count(")") > rest.count("(")
        entry, number = rest.removesuffix(")") if closed else rest, start
        while True:
            key, equals, value = entry.partition("=")
            if equals:
                self.network.meta[key.strip()] = value.strip()
            elif entry.strip() not in ("", "("):
                cause = f"{quoted(entry)} in META is not of the form key = value"
                raise self.draft.error(cause, "Check that META is closed with ')'.", number)
            if closed:
                return
            number, line = next(lines, (0, ""))
            if not number:
                raise self.draft.error("the file ends inside META", _TRUNCATED, start)
            entry = re.split(r"(?:^|\s)#", line, maxsplit=1)[0].strip()
            if entry == ")":
                return

    def parse(self) -> Draft:
        entries = dict(
            zip(_FORMS, (self._node, self._link, self._demand, self._paths), strict=True)
        )
        seen = set()
        while self.position < len(self.tokens):
            name = self._next()
            self.section = name.upper()
            if self.section in ("LINK-CONFIGURATIONS", "ROUTINGS"):
                raise not_a_network("solution", self.network.file, f"line {self._line()}")
            if self.section not in entries:
                remedy = suggestion(name, entries) or "Check the brackets before it."
                raise self.draft.error(f"{quoted(name)} is not a section", remedy, self._line())
            seen.add(self.section)
            self._expect("(")
            while not self._skip(")"):
                entries[self.section]()
        for required in ("NODES", "LINKS"):
            if required not in seen:
                cause = f"the file ends without a {required} section"
                raise self.draft.error(cause, _TRUNCATED, self._line())
        if "DEMANDS" not in seen:
            self.network.notices.append("The file has no DEMANDS section. It may be cut short.")
        self._attach_paths()
        settle(self.draft, self.comments, None)
        return self.draft

    def _node(self) -> None:
        node = Node(self._id("a node id"))
        self.draft.node_lines.append(self._line())
        if self._skip("(") and not self._skip(")"):
            node.x = self._number(_before_comma, "x", node.id)
            node.y = self._number(numbers.real, "y", node.id)
            self._expect(")")
        self.network.nodes.append(node)

    def _link(self) -> None:
        name = self._id("a link id")
        self.draft.link_lines.append(self._line())
        link = Link(name, *self._ends())
        link.preinstalled_capacity = self._number(numbers.amount, "pre-installed capacity", name)
        link.preinstalled_cost = self._number(numbers.amount, "pre-installed cost", name)
        link.routing_cost = self._number(numbers.amount, "routing cost", name)
        link.setup_cost = self._number(numbers.amount, "setup cost", name)
        self._expect("(")
        modules = []
        while not self._skip(")"):
            capacity = self._number(numbers.capacity, "module capacity", name)
            modules.append(Module(capacity, self._number(numbers.amount, "module cost", name)))
        link.modules = tuple(modules)
        self.network.links.append(link)

    def _demand(self) -> None:
        name = self._id("a demand id")
        self.draft.demand_lines.append(self._line())
        source, target = self._ends()
        unit = self._number(numbers.positive_whole, "routing unit", name)
        value = self._number(numbers.amount, "demand value", name)
        hops = self._number(numbers.hop_limit, "hop limit", name)
        if self._skip("("):
            self._expect(")")
        self.network.demands.append(Demand(name, source, target, value, unit, hops))

    def _paths(self) -> None:
        _, paths = self.paths.setdefault(self._id("a demand id"), (self._line(), []))
        self._expect("(")
        while not self._skip(")"):
            name = self._id("a path id")
            self._expect("(")
            links = [self._id("a link id")]
            while not self._skip(")"):
                links.append(self._id("a link id"))
            paths.append(AdmissiblePath(name, tuple(links)))

    def _attach_paths(self) -> None:
        demands = {demand.id: demand for demand in self.network.demands}
        for name, (line, paths) in self.paths.items():
            if name not in demands:
                cause = f"paths are listed for demand {quoted(name)}, which is not declared"
                raise self.draft.error(cause, suggestion(name, demands) or "Remove them.", line)
            demands[name].paths = tuple(paths)

    def _ends(self) -> tuple[str, str]:
        self._expect("(")
        ends = self._id("a source node"), self._id("a target node")
        self._expect(")")
        return ends

    def _number(self, convert: Callable[[str], T], what: str, owner: str) -> T:
        token = self._id(f"the {what}")
        try:
            return convert(token)
        except BadNumber as bad:
            cause = f"the {what} of {quoted(owner)} {bad}"
            raise self.draft.error(cause, bad.remedy, self._line()) from None

    def _id(self, what: str) -> str:
        token = self._next()
        if token in ("(", ")"):
            raise self._unexpected(what)
        return token

    def _expect(self, bracket: str) -> None:
        if self._next() != bracket:
            raise self._unexpected(f"'{bracket}'")

    def _skip(self, bracket: str) -> bool:
        if self._next() == bracket:
            return True
        self.position -= 1
        return False

    def _next(self) -> str:
        try:
            token = self.tokens[self.position]
        except IndexError:
            cause = f"the file ends inside {self.section}"
            raise self.draft.error(cause, _TRUNCATED, self._line()) from None
        self.position += 1
        return token

    def _line(self) -> int:
        """The line of the token just read."""
        index = bisect_right(self.line_starts, self.position - 1)
        return self.line_numbers[index - 1] if index else 1

    def _unexpected(self, what: str) -> InputError:
        cause = f"expected {what} but found {quoted(self.tokens[self.position - 1])}"
        remedy = f"Each entry of {self.section} reads: {_FORMS[self.section]}"
        return self.draft.error(cause, remedy, self._line())


def _before_comma(text: str) -> float:
    """SNDlib's own comments show a comma between the coordinates, so people type one."""
    return numbers.real(text.removesuffix(","))
