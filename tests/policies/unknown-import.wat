;; Wants a pin by its number, which the host does not offer.
(module
  (import "catnap" "gpio_set" (func $gpio_set (param i32 i32)))
  (func (export "start") (param i32))
  (func (export "onEvent") (param i32)
    (call $gpio_set (i32.const 18) (i32.const 1))))
