"""Neural networks beside the phrase-based search. They need the extra `neural`, so import them late."""
