"""Loading a model from Hugging Face. Only safetensors are read, so loading runs no code."""

from typing import Any

from moses_ext.errors import TartibError
from moses_ext.extras import needing


def load_pretrained(
    name: str, auto_class: str, example: str, *, may_download: bool = True
) -> tuple[Any, Any]:
    """The network and the tokeniser of `name`, which is a folder or a model on the hub.

    `auto_class` is the class of `transformers` that builds it. `example` is a name to suggest in an error.
    """
    with needing("pretrained", f"the pretrained model '{name}'"):
        import torch
        import transformers

    options = {"trust_remote_code": False, "local_files_only": not may_download}
    # Their reports of unused weights, and their progress bars, would bury our messages.
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    try:
        builder = getattr(transformers, auto_class)
        network = builder.from_pretrained(name, use_safetensors=True, dtype=torch.float32, **options)
        return network, transformers.AutoTokenizer.from_pretrained(name, **options)
    except Exception as error:  # the loaders' errors share no narrower class
        reason = str(error).strip().partition("\n")[0].rstrip(".")
        remedy = f"give a folder with safetensors, or a name such as {example}"
        if not may_download:
            reason, remedy = "it is not on this machine", f"fetch it with hf download {name}"
        raise TartibError(f"cannot load the pretrained model '{name}' ({reason}); {remedy}") from None
