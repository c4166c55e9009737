"""A column of text that takes little more memory than the text itself."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

END = "\x00"
_PACK_ROWS = 500


class TextColumn:
    """Cells are kept joined in packs, each cell followed by END. Millions of separate strings
    would take five times the memory, and longer to make and free than to read."""

    def __init__(self) -> None:
        self._packs: list[str] = []
        self._starts = [0]
        self._unpacked: tuple[str, list[str]] = ("", [])
        self.has_marks = False
        """Whether any cell holds a point or a comma."""

    @staticmethod
    def of(cells: Iterable[str]) -> "TextColumn":
        column, rest = TextColumn(), iter(cells)
        while pack := list(islice(rest, _PACK_ROWS)):
            column.extend(pack)
        return column

    def extend(self, cells: Sequence[str]) -> None:
        pack = END.join(cells) + END
        if pack.count(END) != len(cells):
            pack = "".join(cell.replace(END, "") + END for cell in cells)
        self.has_marks = self.has_marks or "." in pack or "," in pack
        if cells:
            self._packs.append(pack)
            self._starts.append(self._starts[-1] + len(cells))

    def pop(self) -> None:
        self._starts.pop()
        self.extend(unpack(self._packs.pop())[:-1])

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, row: int) -> str:
        at = bisect_right(self._starts, row) - 1
        pack, cells = self._unpacked
        if pack is not self._packs[at]:
            self._unpacked = pack, cells = self._packs[at], unpack(self._packs[at])
        return cells[row - self._starts[at]]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(map(unpack, self._packs))

    def first(self, count: int) -> list[str]:
        return list(islice(self, count))

    def sample(self, runs: int = 10, length: int = 100) -> list[str]:
        """Runs of cells from all over the column, since a file may be sorted."""
        if len(self) <= runs * length:
            return list(self)
        starts = (run * (len(self) - length) // (runs - 1) for run in range(runs))
        return [self[row] for start in starts for row in range(start, start + length)]

    def portions(self, packs: int = 32) -> Iterator[tuple[range, str]]:
        """Some thousands of rows at a time, packed."""
        for at in range(0, len(self._packs), packs):
            end = min(at + packs, len(self._packs))
            yield range(self._starts[at], self._starts[end]), "".join(self._packs[at:end])


def unpack(pack: str) -> list[str]:
    return pack.split(END)[:-1]
