"""Sound as samples: files, codecs, gain and endpointing."""
