;; Does nothing, at full speed.
(module
  (func (export "start") (param i32))
  (func (export "onEvent") (param i32)))
