"""Dropout that is cheap on a processor, where torch's spends a random number on each unit."""

import torch
from torch import Tensor


def dropout(values: Tensor, rate: float) -> Tensor:
    """Eight units share a random number, so `rate` is rounded to 256ths."""
    if not rate:
        return values
    numbers = torch.empty(values.numel() // 8 + 1, dtype=torch.int64, device=values.device)
    octets = numbers.random_(-(2**63), None).view(torch.uint8)[: values.numel()].view(values.shape)
    dropped = round(rate * 256)
    return values * (octets >= dropped).to(values.dtype).mul_(256 / (256 - dropped))
