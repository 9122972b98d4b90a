# `go generate` writes the stubs to spanquote/v1 by these rules.
version: v2
inputs:
  - directory: ../../proto
plugins:
  - local: protoc-gen-go
    out: .
    opt: &options
      - paths=source_relative
      - Mspanquote/v1/spanquote.proto=example.com/streambids/spanquote/v1;spanquotev1
  - local: protoc-gen-go-grpc
    out: .
    opt: *options
