"""The translation server, which needs the extra `server`."""
