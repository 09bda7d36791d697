"""Web pages, subtitles and message catalogues: their text is translated, and their structure is kept."""
