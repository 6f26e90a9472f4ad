"""The networks of the five source texts, and the record of what those texts print."""

from misclosure.sources.printed import printed_values
