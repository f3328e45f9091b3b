(* programs/symbolic.rml in OCaml. Given a workload and its size, it prints the answer and the seconds of CPU. *)
let rec repeat n total work = if n = 0 then total else repeat (n - 1) ((total + work n) mod 1000003) work

let numbers n seed = List.init n (fun i -> ((i * 7919) + seed) mod 10007)

let pipeline rounds =
  repeat rounds 0 (fun seed ->
      numbers 1000 seed |> List.rev
      |> List.filter (fun x -> x mod 2 = 0)
      |> List.map (fun x -> x * 3)
      |> List.fold_left ( + ) 0)

let rec merge xs ys =
  match (xs, ys) with
  | [], _ -> ys
  | _, [] -> xs
  | x :: xr, y :: yr -> if x <= (y : int) then x :: merge xr ys else y :: merge xs yr

let rec halve items left right = match items with [] -> (left, right) | x :: rest -> halve rest right (x :: left)

let rec sort = function
  | ([] | [ _ ]) as short -> short
  | items ->
      let left, right = halve items [] [] in
      merge (sort left) (sort right)

let sorting rounds = repeat rounds 0 (fun seed -> List.nth (sort (numbers 50000 seed)) 777)

let rec chain n f = if n = 0 then f else chain (n - 1) (fun x -> f (x + n) mod 1009)

let closures rounds = repeat rounds 0 (fun seed -> repeat 10 0 (chain 100 (fun x -> x + seed)))

type term =
  | Number of int
  | Variable of int
  | Function of term
  | Recursive of term
  | Call of term * term
  | Plus of term * term
  | IfLess of term * term * term * term

type value = Int of int | Closure of term * value list | Knot of term * value list

let number = function Int n -> n | _ -> failwith "a number was wanted"

let rec eval term env =
  match term with
  | Number n -> Int n
  | Variable i -> List.nth env i
  | Function body -> Closure (body, env)
  | Recursive body -> Knot (body, env)
  | Plus (a, b) -> Int (number (eval a env) + number (eval b env))
  | IfLess (a, b, yes, no) -> if number (eval a env) < number (eval b env) then eval yes env else eval no env
  | Call (f, a) -> (
      match eval f env with
      | Closure (body, kept) -> eval body (eval a env :: kept)
      | Knot (body, kept) as self -> eval body (eval a env :: self :: kept)
      | Int _ -> failwith "a function was wanted")

let interpreter n =
  let again by = Call (Variable 1, Plus (Variable 0, Number by)) in
  let fib = Recursive (IfLess (Variable 0, Number 2, Variable 0, Plus (again (-1), again (-2)))) in
  try number (eval (Call (Function (Call (Variable 0, Number n)), fib)) []) with Failure _ -> -1

let () =
  let workloads =
    [ ("pipeline", pipeline); ("sorting", sorting); ("closures", closures); ("interpreter", interpreter) ]
  in
  let start = Sys.time () in
  let answer = List.assoc Sys.argv.(1) workloads (int_of_string Sys.argv.(2)) in
  Printf.printf "%d %f\n" answer (Sys.time () -. start)
