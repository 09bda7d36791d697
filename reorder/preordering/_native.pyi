from moses_ext.features._native import Factory
from reorder.network.layers import Floats, Ints

WINDOW: int
OUTPUTS: int

def preordering(name: str, first: int, /) -> Factory: ...
def predict_swaps(outputs: Floats, /) -> list[float]: ...
def add_loss(outputs: Floats, places: Ints, gradients: Floats) -> tuple[float, float]:
    """The arrays are (sentence, position, ...). Returns the weighted sum of nats, and the sum of weights."""
