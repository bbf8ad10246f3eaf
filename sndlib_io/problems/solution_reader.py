"""Parse solution files."""

from __future__ import annotations

from collections.abc import Iterator

from sndlib_io.files.source import Source, decode_text, read_bytes
from sndlib_io.files.xml_input import Element, XmlStream, local_name
from sndlib_io.problems import forms
from sndlib_io.problems.solution import NORMAL, Flow, Solution, SolutionDraft
from sndlib_io.wording import quoted

_LINKS, _ROUTINGS = "LINK-CONFIGURATIONS", "ROUTINGS"
_SPELLINGS = {"LINK_CONFIGURATIONS": _LINKS, "ROUTING": _ROUTINGS}


def read_solution(source: Source) -> Solution:
    """From a native or XML file. Whether it fits a network is not checked here."""
    return parse_solution(*read_bytes(source))


def parse_solution(data: bytes, file: str) -> Solution:
    draft = SolutionDraft(file)
    text = decode_text(data, file, draft.solution.notices)
    forms.expect("solution", text, file)
    return (_XmlParser if forms.is_xml(text) else _NativeParser)(text, draft).parse()


class _NativeParser:
    def __init__(self, text: str, draft: SolutionDraft) -> None:
        self.draft = draft
        self.tokens = (
            (line, token)
            for line, content in forms.content_lines(text)
            for token in content.replace("(", " ( ").replace(")", " ) ").split()
        )
        self.line = 1

    def parse(self) -> Solution:
        has_links = False
        for line, word in self.tokens:
            self.line = line
            if (section := _SPELLINGS.get(word.upper(), word.upper())) not in (_LINKS, _ROUTINGS):
                remedy = f"A solution has {_LINKS} ( ... ) and {_ROUTINGS} [state] ( ... )."
                raise self.draft.error(
                    f"{quoted(word)} does not start a section", remedy, self.line
                )
            if section != word:
                self.draft.solution.notices.append(
                    f"Line {self.line}: SNDlib's own reader takes only {section}, not {word}."
                )
            if section == _LINKS:
                has_links = True
                self._links()
            else:
                self._routings()
        return self.draft.finish(has_links, (_LINKS, _ROUTINGS))

    def _next(self) -> str:
        try:
            self.line, token = next(self.tokens)
        except StopIteration:
            remedy = "It may be cut short: download or save it again."
            raise self.draft.error("the file ends before a ')'", remedy, self.line) from None
        return token

    def _open(self, after: str) -> None:
        if (token := self._next()) != "(":
            cause = f"expected '(' after {quoted(after)}, found {quoted(token)}"
            raise self.draft.error(cause, "Check the brackets here and above.", self.line)

    def _words(self) -> Iterator[str]:
        """Up to the closing bracket."""
        while (token := self._next()) != ")":
            if token == "(":
                raise self.draft.error(
                    "unexpected '('", "Check the brackets here and above.", self.line
                )
            yield token

    def _links(self) -> None:
        self._open(_LINKS)
        for link in self._words():
            line = self.line
            self._open(link)
            if len(words := list(self._words())) % 2:
                cause = f"link {link} has a capacity without a count"
                raise self.draft.error(cause, "Write link ( capacity count ... ).", line)
            self.draft.add_link(link, list(zip(words[::2], words[1::2], strict=True)), line)

    def _routings(self) -> None:
        if (state := self._next()) != "(":
            self._open(state)
        state = NORMAL if state == "(" else state
        self.draft.add_state(state, self.line)
        for demand in self._words():
            line, flows = self.line, []
            self._open(demand)
            for value in self._words():
                self._open(value)
                flows.append(self.draft.flow(demand, value, list(self._words()), self.line))
            self.draft.add_routing(state, demand, flows, line)


class _XmlParser:
    def __init__(self, text: str, draft: SolutionDraft) -> None:
        self.draft, self.xml = draft, XmlStream(text, draft.solution.file)

    def parse(self) -> Solution:
        xml, has_links = self.xml, False
        sections = "linkConfigurations", "demandRoutings"
        for section in xml.children(xml.root, sections):
            if self._name(section, *sections) == sections[0]:
                has_links = True
                for element in xml.children(section):
                    self._link(element)
            else:
                self._only_attributes(section, "state")
                state = section.get("state", NORMAL).strip()
                self.draft.add_state(state, xml.line(section))
                for element in xml.children(section):
                    self._routing(state, element)
        return self.draft.finish(has_links, (f"<{sections[0]}>", f"<{sections[1]}>"))

    def _name(self, element: Element, *expected: str) -> str:
        if (name := local_name(element)) not in expected:
            remedy = f"Expected {' or '.join(f'<{tag}>' for tag in expected)}."
            raise self.xml.error(f"<{name[:60]}> does not belong here", remedy, element)
        return name

    def _only_attributes(self, element: Element, known: str) -> None:
        for name in element.attrib:
            if name != known and not name.startswith("{"):
                cause = f"<{local_name(element)}> has no attribute {quoted(name)}"
                raise self.xml.error(cause, f"Its attribute is {known}.", element)

    def _id(self, element: Element, name: str) -> str:
        if not (value := element.get(name, "").strip()):
            raise self.xml.error(f"<{local_name(element)}> has no {name}", "Add it.", element)
        return str(value)

    def _members(self, element: Element, *names: str) -> list[Element]:
        """One child of each name."""
        found = {self._name(child, *names): child for child in element}
        if len(element) != len(names) or len(found) != len(names):
            remedy = f"Give it one <{names[0]}> and one <{names[1]}>."
            raise self.xml.error(f"<{local_name(element)}> is not complete", remedy, element)
        return [found[name] for name in names]

    def _text(self, element: Element) -> str:
        if len(element) or not (text := (element.text or "").strip()):
            raise self.xml.error(
                f"<{local_name(element)}> has no plain value", "Give one.", element
            )
        return str(text)

    def _link(self, element: Element) -> None:
        self._name(element, "linkConfiguration")
        modules = []
        for module in element:
            self._name(module, "installedModule")
            capacity, count = map(self._text, self._members(module, "capacity", "installCount"))
            modules.append((capacity, count))
        self.draft.add_link(self._id(element, "linkId"), modules, self.xml.line(element))

    def _routing(self, state: str, element: Element) -> None:
        self._name(element, "demandRouting")
        demand, flows = self._id(element, "demandId"), list[Flow]()
        for flow in element:
            self._name(flow, "flowPath")
            value, path = self._members(flow, "flowPathValue", "routingPath")
            links = [self._text(link) for link in path if self._name(link, "linkId")]
            flows.append(self.draft.flow(demand, self._text(value), links, self.xml.line(flow)))
        self.draft.add_routing(state, demand, flows, self.xml.line(element))
