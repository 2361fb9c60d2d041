;; Asks for a megabyte.
(module
  (memory 16)
  (func (export "start") (param i32)
    (i32.store (i32.const 1000000) (local.get 0)))
  (func (export "onEvent") (param i32)))
