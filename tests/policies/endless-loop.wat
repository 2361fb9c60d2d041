;; Starts the motor, and 100 ms later never returns.
(module
  (import "catnap" "declare_role" (func $declare_role (param i32 i32 i32) (result i32)))
  (import "catnap" "declare_timer" (func $declare_timer (result i32)))
  (import "catnap" "timer_start" (func $timer_start (param i32 i32)))
  (import "catnap" "output_set" (func $output_set (param i32 i32)))
  (memory 1)
  (data (i32.const 0) "m\00o\00t\00o\00r\00_\00a\00")
  (func $declare
    (drop (call $declare_role (i32.const 0) (i32.const 7) (i32.const 2)))
    (drop (call $declare_timer)))
  (start $declare)
  (func (export "start") (param i32)
    (call $output_set (i32.const 0) (i32.const 50))
    (call $timer_start (i32.const 0) (i32.const 100)))
  (func (export "onEvent") (param i32)
    (loop $again (br $again))))
