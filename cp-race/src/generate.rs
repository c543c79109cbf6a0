//! Large FlatZinc that is trivial to solve, in MiniZinc's style of naming and annotating.
//!
//! The file is a ring of blocks. No constraint holds from the start, so a solver has to keep them all. The one decision
//! `slack = 0` then fixes every variable, so the search costs next to nothing, even for a solver that copies its state.

use std::io::{self, Write};

/// The declarations of one block. `$name` stands for a variable of this block, and `$next` for `$x` of the next.
const VARIABLES: &str = "\
var 0..20: $x;
var 1..4: $i;
var 0..80: $p ::var_is_introduced :: is_defined_var;
var 0..20: $m ::var_is_introduced :: is_defined_var;
var 0..20: $e ::var_is_introduced :: is_defined_var;
var 0..1: $k ::var_is_introduced :: is_defined_var;
var 0..45: $s ::var_is_introduced :: is_defined_var;
var bool: $a ::var_is_introduced :: is_defined_var;
var bool: $b ::var_is_introduced :: is_defined_var;
var bool: $c ::var_is_introduced :: is_defined_var;
";

/// The constraints of one block.
const CONSTRAINTS: &str = "\
constraint int_lin_le([2,3,-1],[$x,$next,$i],70);
constraint int_lin_le([1,1,-23],[$x,$i,slack],1);
constraint int_lin_ne([1,-1],[$x,$next],3);
constraint bool_clause([$a,$b],[$c]);
constraint int_times($x,$i,$p):: defines_var($p);
constraint int_max($x,$next,$m):: defines_var($m);
constraint array_var_int_element($i,[$x,$next,$m,7],$e):: defines_var($e);
constraint int_lin_eq([1,1,5,-1],[$e,$m,$k,$s],0):: defines_var($s);
constraint int_le_reif($x,$next,$a):: defines_var($a);
constraint int_eq_reif($x,5,$b):: defines_var($b);
constraint int_lin_le_reif([1,-2],[$p,$s],9,$c):: defines_var($c);
constraint bool2int($b,$k):: defines_var($k);
";

const LETTERS: &str = "xipmeksabc";
const PER_BLOCK: u64 = LETTERS.len() as u64;

/// Writes a model of about `bytes` bytes.
pub fn write(out: &mut impl Write, bytes: u64) -> io::Result<()> {
    let (mut blocks, mut size) = (0, 0);
    while size < bytes || blocks < 2 {
        size += [VARIABLES, CONSTRAINTS].map(|part| fill(part, blocks, blocks).len() as u64).iter().sum::<u64>();
        blocks += 1;
    }
    let write_blocks = |out: &mut dyn Write, template| {
        (0..blocks).try_for_each(|block| out.write_all(fill(template, block, (block + 1) % blocks).as_bytes()))
    };
    writeln!(out, "var 0..1: slack :: output_var;")?;
    write_blocks(out, VARIABLES)?;
    write_blocks(out, CONSTRAINTS)?;
    writeln!(out, "solve :: int_search([slack],input_order,indomain_min,complete) satisfy;")
}

fn fill(template: &str, block: u64, next: u64) -> String {
    let name = |block: u64, offset: u64| format!("X_INTRODUCED_{}_", block * PER_BLOCK + offset);
    let text = template.replace("$next", &name(next, 0));
    LETTERS
        .chars()
        .zip(0..)
        .fold(text, |text, (letter, offset)| text.replace(&format!("${letter}"), &name(block, offset)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_file_has_the_size_asked_for() {
        let mut file = Vec::new();
        super::write(&mut file, 200_000).unwrap();
        assert!((200_000..203_000).contains(&file.len()), "{}", file.len());
        assert!(!file.contains(&b'$'));
    }
}
