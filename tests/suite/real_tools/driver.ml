(* Runs a Menhir parser on each line of standard input, and prints a line such as
   `accepted (A (B 1 2))`. The actions of the random grammars call the other functions. *)

let traced = Buffer.create 80
let trace tag = Buffer.add_string traced (" " ^ tag)
let node tag children = "(" ^ String.concat " " (tag :: children) ^ ")"
let many = node "list"
let perhaps = Option.value ~default:"none"

(* [token] is given a newline at the end of the input. *)
let run parse token rejection =
  try
    while true do
      let line = read_line () ^ "\n" and place = ref (-1) in
      let next _ =
        place := min (!place + 1) (String.length line - 1);
        token line.[!place]
      in
      Buffer.clear traced;
      print_endline
        (match parse next (Lexing.from_string "") with
        | value -> "accepted " ^ value ^ Buffer.contents traced
        | exception error -> if error = rejection then "rejected" else "failed")
    done
  with End_of_file -> ()
