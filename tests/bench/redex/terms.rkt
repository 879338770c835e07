#lang racket/base
;; Inputs for both checkers: well-typed terms of an exact size, each with one derivation.
(require racket/list racket/match)
(provide size corpus permuted-record unnat)

(define (subterms e)
  (cons e (match e
            [(or `(lam ,_ ,_ ,b) `(Lam ,b) `(tapp ,b ,_) `(rec ,_ ,b) `(proj ,b ,_)) (subterms b)]
            [`(,(or 'app 'merge) ,a ,b) (append (subterms a) (subterms b))]
            [_ '()])))
(define (size e) (length (subterms e)))

(define (nat k) (if (zero? k) 'z `(s ,(nat (- k 1)))))
(define (unnat n) (if (eq? n 'z) 0 (+ 1 (unnat (cadr n)))))
(define (tmap f c t)
  (match t
    [`(tv ,n) (f c (unnat n))]
    [`(all ,a) `(all ,(tmap f (+ c 1) a))]
    [`(rcd ,l ,a) `(rcd ,l ,(tmap f c a))]
    [`(,op ,a ,b) `(,op ,(tmap f c a) ,(tmap f c b))]
    [_ t]))
(define (up d t) (tmap (λ (c k) `(tv ,(nat (if (>= k c) (+ k d) k)))) 0 t))
(define (inst t a) (tmap (λ (c k) (if (= k c) (up c a) `(tv ,(nat (if (> k c) (- k 1) k))))) 0 t))
(define (pick xs) (list-ref xs (random (length xs))))
(define (label) (pick '(la lb lc ld le lf)))
(define (rtype k d)
  (case (if (zero? d) 0 (random 5))
    [(0 1) (if (and (> k 0) (zero? (random 2))) `(tv ,(nat (random k))) (pick '(Int Bool)))]
    [(2) `(-> ,(rtype k (- d 1)) ,(rtype k (- d 1)))]
    [(3) `(& ,(rtype k (- d 1)) ,(rtype k (- d 1)))]
    [else `(rcd ,(label) ,(rtype k (- d 1)))]))
(define (supertype t) (match t [`(& ,a ,b) (pick (list (supertype a) (supertype b) `(& ,b ,a)))] [_ t]))
(define (nsub a b) ; how many derivations a <: b has
  (match* (a b)
    [(_ `(& ,x ,y)) (* (nsub a x) (nsub a y))]
    [(`(& ,x ,y) _) (+ (nsub x b) (nsub y b))]
    [(`(-> ,p ,q) `(-> ,x ,y)) (* (nsub x p) (nsub q y))]
    [(`(all ,x) `(all ,y)) (nsub x y)]
    [(`(rcd ,l ,x) `(rcd ,l ,y)) (nsub x y)]
    [(_ _) (if (equal? a b) 1 0)]))
(define (argument env k n) ; retried until its coercion is unique, so each term has one derivation
  (let*-values ([(e c) (make env k n)] [(a) (supertype c)])
    (if (= 1 (nsub c a)) (values e a) (argument env k n))))
(define (make env k n) ; -> term of n nodes, its type
  (define x (string->symbol (format "v~a" (length env))))
  (define (under n) (make (for/list ([p env]) (cons (car p) (up 1 (cdr p)))) (+ k 1) n))
  (case (cond [(= n 1) 'leaf] [(= n 2) (pick '(lam rec))] [(= n 3) (pick '(merge proj tapp))]
              [else (pick '(app app app merge merge lam rec proj Lam tapp))])
    [(leaf) (cond [(and (pair? env) (< (random) 0.6)) (let ([p (pick env)]) (values `(var ,(car p)) (cdr p)))]
                  [(< (random) 0.7) (values (random 1000) 'Int)]
                  [else (values (pick '(#t #f)) 'Bool)])]
    [(lam) (let*-values ([(a) (rtype k 2)] [(e b) (make (cons (cons x a) env) k (- n 1))])
             (values `(lam ,x ,a ,e) `(-> ,a ,b)))]
    [(rec) (let-values ([(l) (label)] [(e a) (make env k (- n 1))]) (values `(rec ,l ,e) `(rcd ,l ,a)))]
    [(proj) (let-values ([(l) (label)] [(e a) (make env k (- n 2))]) (values `(proj (rec ,l ,e) ,l) a))]
    [(Lam) (let-values ([(e a) (under (- n 1))]) (values `(Lam ,e) `(all ,a)))]
    [(tapp) (let-values ([(a) (rtype k 1)] [(e b) (under (- n 2))]) (values `(tapp (Lam ,e) ,a) (inst b a)))]
    [(merge) (let*-values ([(i) (+ 1 (random (- n 2)))] [(e1 a) (make env k i)] [(e2 b) (make env k (- n 1 i))])
               (values `(merge ,e1 ,e2) `(& ,a ,b)))]
    [(app) (let*-values ([(i) (+ 1 (random (- n 3)))] [(e2 a) (argument env k i)]
                         [(e1 b) (make (cons (cons x a) env) k (- n 2 i))])
             (values `(app (lam ,x ,a ,e1) ,e2) b))]))
(define (corpus n count) (for/list ([_ count]) (call-with-values (λ () (make '() 0 n)) cons)))

(define (balanced op xs)
  (if (null? (cdr xs)) (car xs)
      (let-values ([(a b) (split-at xs (quotient (length xs) 2))]) (list op (balanced op a) (balanced op b)))))
(define (permuted-record n) ; (\y: permuted type. 0) record, with balanced nesting
  (define labels (for/list ([i n]) (string->symbol (format "f~a" i))))
  (cons `(app (lam y ,(balanced '& (for/list ([l (shuffle labels)]) `(rcd ,l Int))) 0)
              ,(balanced 'merge (for/list ([l labels]) `(rec ,l 1))))
        'Int))
