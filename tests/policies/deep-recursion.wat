;; Calls itself a million times over.
(module
  (func $descend (param $left i32)
    (if (local.get $left)
      (then (call $descend (i32.sub (local.get $left) (i32.const 1))))))
  (func (export "start") (param i32)
    (call $descend (i32.const 1000000)))
  (func (export "onEvent") (param i32)))
