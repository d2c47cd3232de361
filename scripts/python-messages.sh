#!/usr/bin/env bash
# Generates the Python client's messages under a folder. They are committed, so that installing it needs no compiler.
set -euo pipefail
out=$(realpath "$1")
cd "$(dirname "$0")/../proto"
find oad -name '*.proto' ! -name worker_service.proto -exec \
    python -m grpc_tools.protoc --proto_path=. --python_out="$out" --pyi_out="$out" {} +
