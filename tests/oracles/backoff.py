"""Back-off language models as dictionaries from n-grams to (log10 probability, back-off)."""


def arpa_text(ngrams):
    order = max(map(len, ngrams))
    by_length = [[ngram for ngram in ngrams if len(ngram) == n] for n in range(1, order + 1)]
    lines = ["\\data\\", *(f"ngram {n}={len(found)}" for n, found in enumerate(by_length, 1))]
    for n, found in enumerate(by_length, 1):
        lines += ["", f"\\{n}-grams:"]
        for ngram in found:
            probability, backoff = ngrams[ngram]
            lines.append(f"{probability}\t{' '.join(ngram)}" + (f"\t{backoff}" if n < order else ""))
    return "\n".join([*lines, "", "\\end\\", ""])


def log_probability(ngrams, words):
    order = max(map(len, ngrams))

    def conditional(ngram):
        if ngram in ngrams:
            return ngrams[ngram][0]
        return ngrams.get(ngram[:-1], (0, 0))[1] + conditional(ngram[1:])

    padded = ("<s>", *(word if (word,) in ngrams else "<unk>" for word in words), "</s>")
    return sum(conditional(padded[max(0, end - order) : end]) for end in range(2, len(padded) + 1))


def random_lm(rng, vocabulary):
    ngrams = {(word,): None for word in ["<unk>", "<s>", "</s>", *vocabulary]}
    for _ in range(4):
        text = ("<s>", *rng.choices(vocabulary, k=3), "</s>")
        ngrams |= {text[i : i + n]: None for n in (2, 3) for i in range(len(text) - n + 1)}
    return {
        ngram: (-rng.randint(1, 30) / 8, -rng.randint(0, 8) / 8 * (ngram[-1] != "</s>")) for ngram in ngrams
    }
