"""A causal language model from Hugging Face. This is the only part of Tartib that needs torch."""

from collections.abc import Sequence

from moses_ext.errors import TartibError

_BATCH_TOKENS = 512  # each takes a row of logits as long as the vocabulary


class PretrainedLm:
    """`name` is a folder, or a model on the hub. Only safetensors are read, so loading runs no code."""

    def __init__(self, name: str) -> None:
        try:
            import torch
            from transformers import AutoModelForCausalLM, AutoTokenizer
        except ImportError:
            raise TartibError(
                "--rerank needs torch and transformers; install them, or Tartib with its extra [pretrained]"
            ) from None
        try:
            self._model = AutoModelForCausalLM.from_pretrained(
                name, use_safetensors=True, trust_remote_code=False, dtype=torch.float32
            )
            self._tokenizer = AutoTokenizer.from_pretrained(name, trust_remote_code=False)
        except Exception as error:  # the loaders' errors share no narrower class
            reason = str(error).strip().partition("\n")[0].rstrip(".")
            raise TartibError(
                f"cannot load the language model '{name}' ({reason}); "
                "give a folder with safetensors, or a name such as openai-community/gpt2"
            ) from None
        self._context: int | None = getattr(self._model.config, "max_position_embeddings", None)

    def log_probabilities(self, sentences: Sequence[str]) -> list[float]:
        """Of each as a line of its own, in nats. They are all 0 if one is too long for the model."""
        import torch

        torch.set_num_threads(1)  # the callers' threads take a bag each
        # With the space, a word is the same tokens at the start as elsewhere.
        rows = self._tokenizer([f"\n {sentence}\n" for sentence in sentences], verbose=False)["input_ids"]
        longest = max(map(len, rows))
        if self._context and longest > self._context:
            return [0.0] * len(rows)
        padded = torch.tensor([row + [0] * (longest - len(row)) for row in rows])
        by_token = []
        with torch.inference_mode():
            for batch in padded.split(max(1, _BATCH_TOKENS // longest)):
                predicted = self._model(batch[:, :-1]).logits.log_softmax(-1)
                by_token += predicted.gather(2, batch[:, 1:, None])[..., 0].tolist()
        return [sum(scores[: len(row) - 1]) for scores, row in zip(by_token, rows, strict=True)]
