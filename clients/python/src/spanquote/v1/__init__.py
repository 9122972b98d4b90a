"""The messages and the stub that `generate-stubs` makes from spanquote.proto."""
