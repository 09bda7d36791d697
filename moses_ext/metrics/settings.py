"""The options of scoring."""

from dataclasses import dataclass

from moses_ext.errors import TartibError
from moses_ext.metrics.tokenizers import check_tokenizer
from moses_ext.text.language_codes import language_code

_MOST_WORD_ORDER = 6


@dataclass(frozen=True, kw_only=True)
class Settings:
    """See `Scorer` for what each means. A bad value is refused here, before any text is read."""

    tokenized: bool = False
    lowercase: bool = False
    target_lang: str | None = None
    tokenize: str | None = None
    chrf_word_order: int = 0
    wordnet: bool = True
    threads: int | None = None

    def __post_init__(self) -> None:
        self.language()
        if self.tokenize is not None:
            check_tokenizer(self.tokenize)
        if not 0 <= self.chrf_word_order <= _MOST_WORD_ORDER:
            raise TartibError(
                f"chrF cannot have word order {self.chrf_word_order}; "
                f"give --chrf-word-order a number from 0 to {_MOST_WORD_ORDER}, such as 2 for chrF++"
            )

    def language(self) -> str | None:
        """The code of `target_lang`. None if the language is to be told from the references."""
        return None if self.target_lang is None else language_code(self.target_lang)
