;; Arithmetic on whole columns of doubles, two at a time. A column is its address in bytes, and `$bytes` is a positive
;; multiple of 64. plain-kernels.ts says the same in TypeScript, rounding for rounding: change both or neither.
(module
  (import "store" "memory" (memory 1))

  ;; Four pairs of partial sums, so that an addition need not wait for the last.
  (func (export "dot") (param $a i32) (param $b i32) (param $bytes i32) (result f64)
    (local $end i32) (local $first v128) (local $second v128) (local $third v128) (local $fourth v128)
    (local.set $end (i32.add (local.get $a) (local.get $bytes)))
    (loop $rows
      (local.set $first (f64x2.add (local.get $first)
        (f64x2.mul (v128.load (local.get $a)) (v128.load (local.get $b)))))
      (local.set $second (f64x2.add (local.get $second)
        (f64x2.mul (v128.load offset=16 (local.get $a)) (v128.load offset=16 (local.get $b)))))
      (local.set $third (f64x2.add (local.get $third)
        (f64x2.mul (v128.load offset=32 (local.get $a)) (v128.load offset=32 (local.get $b)))))
      (local.set $fourth (f64x2.add (local.get $fourth)
        (f64x2.mul (v128.load offset=48 (local.get $a)) (v128.load offset=48 (local.get $b)))))
      (local.set $b (i32.add (local.get $b) (i32.const 64)))
      (br_if $rows (i32.lt_u (local.tee $a (i32.add (local.get $a) (i32.const 64))) (local.get $end))))
    (local.set $first (f64x2.add
      (f64x2.add (local.get $first) (local.get $second))
      (f64x2.add (local.get $third) (local.get $fourth))))
    (f64.add (f64x2.extract_lane 0 (local.get $first)) (f64x2.extract_lane 1 (local.get $first))))

  (func (export "fill") (param $into i32) (param $value f64) (param $bytes i32)
    (local $end i32) (local $values v128)
    (local.set $end (i32.add (local.get $into) (local.get $bytes)))
    (local.set $values (f64x2.splat (local.get $value)))
    (loop $rows
      (v128.store (local.get $into) (local.get $values))
      (v128.store offset=16 (local.get $into) (local.get $values))
      (v128.store offset=32 (local.get $into) (local.get $values))
      (v128.store offset=48 (local.get $into) (local.get $values))
      (br_if $rows (i32.lt_u (local.tee $into (i32.add (local.get $into) (i32.const 64))) (local.get $end)))))

  ;; into = a × b
  (func (export "multiply") (param $into i32) (param $a i32) (param $b i32) (param $bytes i32)
    (local $end i32)
    (local.set $end (i32.add (local.get $into) (local.get $bytes)))
    (loop $rows
      (v128.store (local.get $into)
        (f64x2.mul (v128.load (local.get $a)) (v128.load (local.get $b))))
      (v128.store offset=16 (local.get $into)
        (f64x2.mul (v128.load offset=16 (local.get $a)) (v128.load offset=16 (local.get $b))))
      (v128.store offset=32 (local.get $into)
        (f64x2.mul (v128.load offset=32 (local.get $a)) (v128.load offset=32 (local.get $b))))
      (v128.store offset=48 (local.get $into)
        (f64x2.mul (v128.load offset=48 (local.get $a)) (v128.load offset=48 (local.get $b))))
      (local.set $a (i32.add (local.get $a) (i32.const 64)))
      (local.set $b (i32.add (local.get $b) (i32.const 64)))
      (br_if $rows (i32.lt_u (local.tee $into (i32.add (local.get $into) (i32.const 64))) (local.get $end)))))

  ;; into = a + scale × b
  (func (export "addScaled") (param $into i32) (param $a i32) (param $scale f64) (param $b i32) (param $bytes i32)
    (local $end i32) (local $scales v128)
    (local.set $end (i32.add (local.get $into) (local.get $bytes)))
    (local.set $scales (f64x2.splat (local.get $scale)))
    (loop $rows
      (v128.store (local.get $into) (f64x2.add (v128.load (local.get $a))
        (f64x2.mul (local.get $scales) (v128.load (local.get $b)))))
      (v128.store offset=16 (local.get $into) (f64x2.add (v128.load offset=16 (local.get $a))
        (f64x2.mul (local.get $scales) (v128.load offset=16 (local.get $b)))))
      (v128.store offset=32 (local.get $into) (f64x2.add (v128.load offset=32 (local.get $a))
        (f64x2.mul (local.get $scales) (v128.load offset=32 (local.get $b)))))
      (v128.store offset=48 (local.get $into) (f64x2.add (v128.load offset=48 (local.get $a))
        (f64x2.mul (local.get $scales) (v128.load offset=48 (local.get $b)))))
      (local.set $a (i32.add (local.get $a) (i32.const 64)))
      (local.set $b (i32.add (local.get $b) (i32.const 64)))
      (br_if $rows (i32.lt_u (local.tee $into (i32.add (local.get $into) (i32.const 64))) (local.get $end)))))

  ;; The largest absolute value, passing over NaN.
  (func (export "largest") (param $a i32) (param $bytes i32) (result f64)
    (local $end i32) (local $most v128) (local $other v128)
    (local.set $end (i32.add (local.get $a) (local.get $bytes)))
    (loop $rows
      (local.set $most (f64x2.pmax (local.get $most) (f64x2.abs (v128.load (local.get $a)))))
      (local.set $other (f64x2.pmax (local.get $other) (f64x2.abs (v128.load offset=16 (local.get $a)))))
      (br_if $rows (i32.lt_u (local.tee $a (i32.add (local.get $a) (i32.const 32))) (local.get $end))))
    (local.set $most (f64x2.pmax (local.get $most) (local.get $other)))
    (f64.max (f64x2.extract_lane 0 (local.get $most)) (f64x2.extract_lane 1 (local.get $most))))

  ;; Pairs that `exponential` reads, which kernels.ts writes at the start of the memory:
  ;;   0: 690    16: −690    32: 1/log 2    48: 1.5 × 2⁵² + 1023    64, 80: log 2, in two parts
  ;;   96, 112, 128: the even terms of the Padé approximant    144, 160, 176: the odd ones
  ;; With x = scale × a = k log 2 + r, exp x is 2ᵏ(even + odd)/(even − odd). It gives exp x, or else 1/(1 + exp x).
  (func (export "exponential")
    (param $into i32) (param $scale f64) (param $a i32) (param $isLogistic i32) (param $bytes i32)
    (local $at i32) (local $x v128) (local $shifted v128) (local $k v128) (local $square v128)
    (local $even v128) (local $odd v128) (local $above v128) (local $below v128)
    (loop $rows
      (local.set $x (f64x2.mul (f64x2.splat (local.get $scale)) (v128.load (i32.add (local.get $a) (local.get $at)))))
      (local.set $x (f64x2.pmax (f64x2.pmin (local.get $x) (v128.load (i32.const 0))) (v128.load (i32.const 16))))
      ;; The addition rounds to a whole number, and leaves the exponent of 2ᵏ in the lowest bits.
      (local.set $shifted (f64x2.add (f64x2.mul (local.get $x) (v128.load (i32.const 32))) (v128.load (i32.const 48))))
      (local.set $k (f64x2.sub (local.get $shifted) (v128.load (i32.const 48))))
      (local.set $x (f64x2.sub (local.get $x) (f64x2.mul (local.get $k) (v128.load (i32.const 64)))))
      (local.set $x (f64x2.sub (local.get $x) (f64x2.mul (local.get $k) (v128.load (i32.const 80)))))
      (local.set $square (f64x2.mul (local.get $x) (local.get $x)))
      (local.set $even (f64x2.add (local.get $square) (v128.load (i32.const 96))))
      (local.set $even (f64x2.add (f64x2.mul (local.get $even) (local.get $square)) (v128.load (i32.const 112))))
      (local.set $even (f64x2.add (f64x2.mul (local.get $even) (local.get $square)) (v128.load (i32.const 128))))
      (local.set $odd (f64x2.add (f64x2.mul (local.get $square) (v128.load (i32.const 144))) (v128.load (i32.const 160))))
      (local.set $odd (f64x2.add (f64x2.mul (local.get $odd) (local.get $square)) (v128.load (i32.const 176))))
      (local.set $odd (f64x2.mul (local.get $odd) (local.get $x)))
      (local.set $below (f64x2.sub (local.get $even) (local.get $odd)))
      (local.set $above
        (f64x2.mul (f64x2.add (local.get $even) (local.get $odd)) (i64x2.shl (local.get $shifted) (i32.const 52))))
      (v128.store (i32.add (local.get $into) (local.get $at))
        (if (result v128) (local.get $isLogistic)
          (then (f64x2.div (local.get $below) (f64x2.add (local.get $below) (local.get $above))))
          (else (f64x2.div (local.get $above) (local.get $below)))))
      (br_if $rows (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $bytes))))))
