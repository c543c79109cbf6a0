//! A finished model, with the type of its solutions.

use std::fmt;
use std::sync::Arc;

use cp_engine::search::Assignment;
use cp_engine::{Error, Model, Names, Origin, Solution};
use cp_report::{Listing, Warning};

use crate::language::lend;
use crate::{Outcome, Solver};

/// A type of solution. [`model!`](crate::model) implements this for the struct that it defines.
pub trait FromSolution: Sized + 'static {
    /// The unknowns that a solution gives values to.
    type Variables: Send + Sync + 'static;

    /// Reads the values of `variables`.
    fn read(variables: &Self::Variables, solution: &Solution) -> Self;

    /// Names the unknowns, for explanations.
    #[doc(hidden)]
    fn name(_variables: &Self::Variables, _names: &mut Names) {}

    /// Gives the unknowns of `model` its values.
    #[doc(hidden)]
    fn assign(&self, _variables: &Self::Variables, _model: &Model) -> Assignment {
        Assignment::new()
    }
}

impl FromSolution for Solution {
    type Variables = ();

    fn read((): &(), solution: &Solution) -> Self {
        solution.clone()
    }

    fn assign(&self, (): &(), model: &Model) -> Assignment {
        model.assignment(&self.snapshot())
    }
}

/// The unknowns of a model whose solutions are `S`: the same fields, holding `IntVar`s and `BoolVar`s.
pub type Variables<S> = <S as FromSolution>::Variables;

/// A model that is ready to solve, as often as you like and from any thread. Its solutions are `S`.
pub struct Problem<S: FromSolution = Solution> {
    pub(crate) model: Arc<Model>,
    pub(crate) variables: Arc<S::Variables>,
}

impl Problem {
    /// Makes a problem of a model that was built at run time.
    ///
    /// ```
    /// use cp::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let x = model.int_var(0..=9);
    /// model.post((x * x).eq(49));
    /// let outcome = Problem::new(model)?.solve();
    /// assert_eq!(outcome.solution().unwrap().int(x)?, 7);
    /// # Ok::<(), cp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first mistake that was made in building `model`.
    pub fn new(model: Model) -> Result<Self, Error> {
        Self::with_variables(model, ())
    }
}

impl<S: FromSolution> Problem<S> {
    pub(crate) fn with_variables(mut model: Model, variables: S::Variables) -> Result<Self, Error> {
        model.check()?;
        let variables = Arc::new(variables);
        let named = Arc::clone(&variables);
        model.name_with(move |names| S::name(&named, names));
        Ok(Self { model: Arc::new(model), variables })
    }

    /// Finds a solution, or the best one if there is an objective, with the default settings.
    pub fn solve(&self) -> Outcome<S> {
        self.solver().solve()
    }

    /// A solver for this problem, whose settings can be changed.
    pub fn solver(&self) -> Solver<S> {
        Solver::new(self.clone())
    }

    /// The declarations and constraints that `assignment` violates. Variables that it leaves out get the values that
    /// violate the fewest.
    ///
    /// # Errors
    ///
    /// If an entry is not a variable of this problem, or contradicts another.
    pub fn violations(&self, assignment: &Assignment) -> Result<Vec<Origin>, Error> {
        self.model.violations(assignment)
    }

    /// The flat model that [`solve`](Self::solve) searches, after presolve, as text for people. The format is not stable.
    ///
    /// ```
    /// use cp::prelude::*;
    ///
    /// let problem = model! { var x, y, z: 0..=9; y == 2 * x + 1; all_different([x, y, z]); }?;
    /// assert!(problem.presolved().contains("all_different([x, 2 * x + 1, z])"));
    /// # Ok::<(), cp::Error>(())
    /// ```
    pub fn presolved(&self) -> String {
        let options = cp_engine::Options::default().first_solution();
        cp_engine::Search::presolved(&self.model, &options).expect("the model was checked")
    }

    /// Gives each unknown but the reals its value in `solution`, which may come from an earlier run or a similar problem.
    ///
    /// ```
    /// use cp::prelude::*;
    ///
    /// let problem = model! { var x: [0..9; 3]; all_different(&x); }?;
    /// let last = problem.solver().solutions().last().expect("there is a solution");
    /// let again = problem.solver().hint(&problem.assignment(&last))?.solve();
    /// assert_eq!(again.solution(), Some(&last));
    /// # Ok::<(), cp::Error>(())
    /// ```
    pub fn assignment(&self, solution: &S) -> Assignment {
        solution.assign(&self.variables, &self.model)
    }

    /// Its likely mistakes, such as a variable in no constraint. Printing the problem shows them too.
    pub fn warnings(&self) -> Vec<Warning> {
        cp_report::warnings(&self.model)
    }

    /// The unknowns, under the names that the model gave them.
    pub fn variables(&self) -> &Variables<S> {
        &self.variables
    }

    /// The model, for example to list where its constraints came from.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Adds constraints and objectives, written as a closure in [`model!`](crate::model) that takes the unknowns.
    ///
    /// ```
    /// use cp::prelude::*;
    ///
    /// let mut problem = model! { var x, y: 0..=9; x + y == 10; }?;
    /// problem.add(model!(|v| {
    ///     v.x > v.y;
    ///     minimize v.x;
    /// }))?;
    /// assert_eq!(problem.solve().solution().map(|best| best.x), Some(6));
    /// # Ok::<(), cp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first mistake in the new constraints. The problem is then unchanged.
    pub fn add(&mut self, constraints: impl FnOnce(&Variables<S>)) -> Result<(), Error> {
        self.edit(|model, variables| lend(model, || constraints(variables)))
    }

    /// Like [`add`](Self::add), with the plain API.
    ///
    /// # Errors
    ///
    /// The first mistake that `edit` makes. The problem is then unchanged.
    pub fn edit<T>(&mut self, edit: impl FnOnce(&mut Model, &Variables<S>) -> T) -> Result<T, Error> {
        Arc::make_mut(&mut self.model).transaction(|model| edit(model, &self.variables))
    }
}

/// Cheap: the copies share the model until one of them is changed.
impl<S: FromSolution> Clone for Problem<S> {
    fn clone(&self) -> Self {
        Self { model: Arc::clone(&self.model), variables: Arc::clone(&self.variables) }
    }
}

/// Lists the variables, the constraints, the objectives and the [warnings](Problem::warnings).
impl<S: FromSolution> fmt::Display for Problem<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Listing(&self.model).fmt(f)
    }
}

impl<S: FromSolution> fmt::Debug for Problem<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem").field("constraints", &self.model.origins().count()).finish_non_exhaustive()
    }
}
