"""The held-out sentences, with their translations, that a training command may be given."""

from dataclasses import dataclass
from typing import Self

from moses_ext.errors import TartibError, input_error
from moses_ext.text import check_parallel
from moses_ext.text.sentences import FileOrSentences
from tartib.options.shared import Texts
from tartib.pipeline.inputs import Inputs, Text
from tartib.pipeline.staging import Stage
from tartib.steps.corpus import Prepared
from tartib.steps.tokenizing import prepare_texts


@dataclass(frozen=True)
class DevSet:
    source: Text
    references: list[Text]

    @classmethod
    def read(cls, inputs: Inputs, source: FileOrSentences | None, references: Texts) -> Self | None:
        """None if neither is given."""
        text, translations = (
            inputs.add_optional("dev-source", source),
            inputs.add_all("dev-reference", references),
        )
        if bool(text) != bool(translations):
            raise TartibError(
                "a dev set is a text and its translation; give --dev-source and --dev-reference"
            )
        if not text:
            return None
        check_parallel({each.name: each.line_count for each in (text, *translations)})
        for side in ([text], translations):
            if not any(each.corpus.word_count for each in side):
                raise input_error(side[0].name, None, "holds no words", "give held-out sentences")
        return cls(text, translations)

    def prepare(self, stage: Stage, source_lang: str | None, target_lang: str | None) -> list[Prepared]:
        """The source, and then the references. A side with no language is taken as tokenised."""
        return [
            *prepare_texts(stage, [self.source], "dev-source", source_lang),
            *prepare_texts(stage, self.references, "dev-reference", target_lang),
        ]
