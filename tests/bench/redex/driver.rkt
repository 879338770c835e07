#lang racket/base
;; Times Redex in processor seconds, and prints as JSON what it did, in the syntax of F&.
;;   racket driver.rkt terms COUNT | record FIELDS | generate SECONDS
(require json racket/match redex/reduction-semantics "fand.rkt" "terms.rkt")

(define (type->text type depth)
  (define (text inner) (type->text inner depth))
  (match type
    [`(tv ,n) (format "A~a" (- depth 1 (unnat n)))]
    [`(all ,a) (format "(forall A~a. ~a)" depth (type->text a (+ depth 1)))]
    [`(rcd ,l ,a) (format "{~a: ~a}" l (text a))]
    [`(,op ,a ,b) (format "(~a ~a ~a)" (text a) op (text b))]
    [_ (symbol->string type)]))

(define (term->text e depth)
  (define (text inner) (term->text inner depth))
  (match e
    [`(var ,x) (symbol->string x)]
    [`(lam ,x ,a ,b) (format "(\\(~a: ~a) -> ~a)" x (type->text a depth) (text b))]
    [`(app ,a ,b) (format "(~a ~a)" (text a) (text b))]
    [`(Lam ,b) (format "(/\\A~a -> ~a)" depth (term->text b (+ depth 1)))]
    [`(tapp ,b ,a) (format "~a[~a]" (text b) (type->text a depth))]
    [`(merge ,a ,b) (format "(~a ,, ~a)" (text a) (text b))]
    [`(rec ,l ,b) (format "{~a = ~a}" l (text b))]
    [`(proj ,b ,l) (format "~a.~a" (text b) l)]
    [#t "true"]
    [#f "false"]
    [_ (number->string e)]))

(define (seconds) (/ (current-process-milliseconds) 1000.0))

(define (derived-type e)
  (match-define (list (derivation `(types nil ,_ ,type) _ _)) (build-derivations (types nil ,e A)))
  type)

(define (held-type e) (car (judgment-holds (types nil ,e A) A)))

(define (check-all type-of inputs)
  (define terms (map car inputs))
  (collect-garbage)
  (define start (seconds))
  (define found (map type-of terms))
  (hasheq 'seconds (- (seconds) start)
          'terms (for/list ([e terms]) (term->text e 0))
          'types (for/list ([type found]) (type->text type 0))))

(define (nodes-a-second depth limit)
  (define start (seconds))
  (let loop ([nodes 0])
    (if (>= (- (seconds) start) limit)
        (/ nodes (- (seconds) start))
        (match (generate-term F& #:satisfying (types nil e A) depth)
          [`(types nil ,e ,_) (loop (+ nodes (size e)))]
          [#f (loop nodes)]))))

(module+ main
  (random-seed 1)
  (void (check-all derived-type (corpus 10 10))) ; warm-up
  (write-json
   (match (current-command-line-arguments)
     [(vector "terms" n) (check-all derived-type (corpus 100 (string->number n)))]
     [(vector "record" n) (check-all held-type (list (permuted-record (string->number n))))]
     [(vector "generate" s)
      (nodes-a-second 3 0.3) ; warm-up
      (hasheq 'nodes_a_second
              (apply max (for*/list ([ordered '(random #f)] [depth '(3 4 5)])
                           (parameterize ([depth-dependent-order? ordered])
                             (nodes-a-second depth (string->number s))))))])))
