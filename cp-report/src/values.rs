//! Gathers the values of a solution into the arrays and sets that their names come from.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Single,
    /// Its values are those of `name[first]` and the elements that follow.
    Row {
        first: i64,
    },
    /// Its values are the members, from Booleans called `3 in name`.
    Set,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Group {
    pub name: String,
    pub shape: Shape,
    pub values: Vec<String>,
}

impl Group {
    fn is_continued_by(&self, next: &Group) -> bool {
        self.name == next.name
            && match (self.shape, next.shape) {
                (Shape::Row { first }, Shape::Row { first: index }) => {
                    first.checked_add(self.values.len() as i64) == Some(index)
                }
                (shape, next) => shape == Shape::Set && next == Shape::Set,
            }
    }

    fn of_one(name: &str, value: String) -> Group {
        let membership = name.split_once(" in ").filter(|(member, _)| member.parse::<i64>().is_ok());
        if let (Some((member, set)), Ok(is_in)) = (membership, value.parse::<bool>()) {
            return Group { name: set.into(), shape: Shape::Set, values: Vec::from_iter(is_in.then(|| member.into())) };
        }
        let element = name.strip_suffix(']').and_then(|name| name.rsplit_once('['));
        match element.and_then(|(array, index)| Some((array, index.parse().ok()?))) {
            Some((array, first)) => Group { name: array.into(), shape: Shape::Row { first }, values: vec![value] },
            None => Group { name: name.into(), shape: Shape::Single, values: vec![value] },
        }
    }
}

pub(crate) fn group(named_values: Vec<(String, String)>) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for next in named_values.into_iter().map(|(name, value)| Group::of_one(&name, value)) {
        match groups.last_mut().filter(|last| last.is_continued_by(&next)) {
            Some(last) => last.values.extend(next.values),
            None => groups.push(next),
        }
    }
    groups
}

impl fmt::Display for Group {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, values) = (&self.name, self.values.join(", "));
        match self.shape {
            Shape::Single => write!(f, "{name} = {values}"),
            Shape::Row { first: 0 } => write!(f, "{name} = [{values}]"),
            Shape::Row { first } => write!(f, "{name}[{first}..] = [{values}]"),
            Shape::Set => write!(f, "{name} = {{{values}}}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_and_sets_are_gathered_and_a_gap_starts_a_new_row() {
        let named = "x=1;g[0][0]=2;g[0][1]=3;g[1][0]=4;y[0]=5;y[2]=6;1 in s[0]=true;2 in s[0]=false;3 in s[0]=true";
        let named = named.split(';').filter_map(|pair| pair.split_once('=')).map(|(a, b)| (a.into(), b.into()));
        let shown: Vec<String> = group(named.collect()).iter().map(Group::to_string).collect();
        assert_eq!(shown, ["x = 1", "g[0] = [2, 3]", "g[1] = [4]", "y = [5]", "y[2..] = [6]", "s[0] = {1, 3}"]);
    }
}
