class Lattice:
    def arcs(self) -> list[tuple[int, int, float, str, int, int]]:
        """From, to, score, text, source start and end. Sorted by `to`, the best way in first."""
    def best_to(self) -> list[float]: ...
    def best_from(self) -> list[float]: ...
    def best_paths(self, count: int, /) -> list[tuple[str, float]]:
        """The best different texts with their scores, best first."""
    def __len__(self) -> int:
        """The number of arcs."""

def expected_bleu(texts: list[str], scores: list[float], scale: float, /) -> list[float]: ...
def expected_linear_bleu(
    texts: list[str], lattice: Lattice, scale: float, thetas: list[float], max_arcs: int, /
) -> list[float]: ...
