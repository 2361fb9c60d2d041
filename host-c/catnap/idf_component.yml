version: "0.1.0"
description: Power management by a WebAssembly policy that can be replaced on a running device
license: MIT
targets:
  - esp32s3
  - esp32c6
dependencies:
  # esp_sleep_get_wakeup_causes() came with 5.5.2.
  idf: ">=5.5.2"
  wasm3:
    path: ../wasm3
