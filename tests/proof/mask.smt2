; One mask checks a capability's type and options at once (PARAM-3, PARAM-4), because no type's bits
; are a subset of another's (TYPE-1). The answers must be "sat" and then "unsat".
(set-logic QF_BV)

(define-fun bit ((pattern (_ BitVec 18)) (n (_ BitVec 18))) (_ BitVec 18)
  (bvand (bvlshr pattern n) (_ bv1 18)))
(define-fun six-bits ((pattern (_ BitVec 18))) (_ BitVec 18)
  (bvadd (bit pattern (_ bv0 18)) (bit pattern (_ bv1 18)) (bit pattern (_ bv2 18))
         (bit pattern (_ bv3 18)) (bit pattern (_ bv4 18)) (bit pattern (_ bv5 18))))
(define-fun bits-on ((pattern (_ BitVec 18))) (_ BitVec 18)
  (bvadd (six-bits pattern) (six-bits (bvlshr pattern (_ bv6 18)))
         (six-bits (bvlshr pattern (_ bv12 18)))))
(define-fun zero-or-type ((pattern (_ BitVec 18))) Bool
  (or (= pattern (_ bv0 18)) (= (bits-on pattern) (_ bv9 18))))

(declare-const head (_ BitVec 60))
(declare-const required-type (_ BitVec 18))
(declare-const required-options (_ BitVec 42))
(define-fun type () (_ BitVec 18) ((_ extract 17 0) head))
(define-fun options () (_ BitVec 42) ((_ extract 59 18) head))

(define-fun mask-passes () Bool
  (= (bvand (concat required-options required-type) (bvnot head)) (_ bv0 60)))
(define-fun rules-pass () Bool
  (and (or (= required-type (_ bv0 18)) (= required-type type))
       (= (bvand options required-options) required-options)))

(assert (zero-or-type type))
(assert (zero-or-type required-type))

; The hypotheses are not vacuous: some capability passes a check for a type...
(push)
(assert (and rules-pass (distinct required-type (_ bv0 18))))
(check-sat)
(pop)

; ...and the mask never disagrees with the rules.
(assert (distinct mask-passes rules-pass))
(check-sat)
