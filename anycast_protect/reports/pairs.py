"""Lists of failures, kept short where a plan is designed for every pair of cuts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import combinations

from anycast_protect.model.spec import Spec


class Pairs:
    def __init__(self, spec: Spec) -> None:
        cuts = [f"link {link.id}" for link in spec.links if "double-link" in spec.failures]
        self._cuts = {" + ".join(pair): pair for pair in combinations(cuts, 2)}
        self._others = len(cuts) - 1

    def folded(self, failures: Sequence[str], words: Callable[[str], str]) -> list[str]:
        """These failures in `words`. All the pairs with one link, such as a bridge, are one entry,
        or none if its cut alone is listed."""
        counts = Counter(cut for name in failures for cut in self._cuts.get(name, ()))
        fatal = [cut for cut, count in counts.items() if count == self._others]
        entries = [words(name) for name in failures if name not in self._cuts]
        entries += [f"{words(cut)} + any other link" for cut in fatal if cut not in failures]
        pairs = (self._cuts[name] for name in failures if name in self._cuts)
        return entries + [
            " + ".join(map(words, pair)) for pair in pairs if not any(cut in fatal for cut in pair)
        ]
