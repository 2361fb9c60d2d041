version: "0.5.0"
description: The wasm3 interpreter, configured for small integer-only modules
license: MIT
dependencies:
  idf: ">=5.5.2"
