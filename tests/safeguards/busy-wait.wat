;; Waits for the clock in a loop, where it should have set a timer.
(module
  (import "catnap" "clock_us" (func $clock_us (result i64)))
  (memory 1)
  (func (export "start") (param i32)
    (loop $wait (br_if $wait (i64.lt_s (call $clock_us) (i64.const 60000000)))))
  (func (export "onEvent") (param i32)))
