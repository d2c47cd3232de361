"""The messages of the oad.v1 API. `make api` generates these modules from the protos."""
