//! The sites and the customers, from their two tables.

use crate::numbers::{Decimal, amount};
use crate::sheet::{Row, Sheet, is_same, letters};

/// The most pairs of a site and a customer.
const MAX_PAIRS: usize = 100_000;

#[derive(Debug, PartialEq)]
pub struct Site {
    pub name: String,
    pub rent: f64,
    pub capacity: f64,
}

#[derive(Debug, PartialEq)]
pub struct Customer {
    pub name: String,
    pub demand: f64,
    /// By site: the price of delivering one unit, if that site can.
    pub prices: Vec<Option<f64>>,
}

/// A sheet with its decimal mark, and the column of its names.
struct Table {
    sheet: Sheet,
    mark: Option<Decimal>,
    names: usize,
}

impl Table {
    /// The first of `headings` is that of the names, and the others are of amounts, as are any of `more`.
    fn new(text: &str, headings: &[&str], more: &[&str], mark: Option<Decimal>) -> Result<Table, String> {
        let sheet = Sheet::parse(text, headings)?;
        let columns = headings.iter().chain(more).map(|it| sheet.header.find(it)).collect::<Result<Vec<_>, _>>()?;
        if sheet.rows.is_empty() || sheet.rows.len() * more.len().max(1) > MAX_PAIRS {
            return Err(format!("there must be from 1 to {MAX_PAIRS} pairs of a site and a customer"));
        }
        let amounts = sheet.rows.iter().flat_map(|row| columns[1..].iter().map(|column| row.cell(*column)));
        // Where commas separate cells, decimals have a point unless the file shows otherwise.
        let mark = mark.or_else(|| Decimal::of(amounts)).or((sheet.delimiter == b',').then_some(Decimal::Point));
        let table = Table { sheet, mark, names: columns[0] };
        let mut seen = std::collections::HashSet::new();
        for row in &table.sheet.rows {
            let name = row.cell(table.names);
            if name.is_empty() || ["total", "sum"].iter().any(|word| is_same(name, word)) {
                return Err(row.error(format!("it names no {}; remove any row of totals or notes", headings[0])));
            }
            if !seen.insert(letters(name)) {
                return Err(row.error(format!("{name:?} is listed twice")));
            }
        }
        Ok(table)
    }

    fn amount(&self, row: &Row, heading: &str) -> Result<f64, String> {
        amount(row.cell(self.sheet.header.find(heading)?), self.mark)
            .map_err(|why| row.error(format!("{heading}: {why}")))
    }
}

/// Reads a table with the columns `site`, `rent` and `capacity`.
pub fn sites(text: &str, mark: Option<Decimal>) -> Result<Vec<Site>, String> {
    let table = Table::new(text, &["site", "rent", "capacity"], &[], mark)?;
    let site = |row: &Row| {
        let name = row.cell(table.names).to_owned();
        Ok(Site { name, rent: table.amount(row, "rent")?, capacity: table.amount(row, "capacity")? })
    };
    table.sheet.rows.iter().map(site).collect()
}

/// Reads a table with the columns `customer` and `demand`, and one of prices for each of `sites`.
pub fn customers(text: &str, sites: &[Site], mark: Option<Decimal>) -> Result<Vec<Customer>, String> {
    let names: Vec<&str> = sites.iter().map(|site| site.name.as_str()).collect();
    let table = Table::new(text, &["customer", "demand"], &names, mark)?;
    let columns = names.iter().map(|name| table.sheet.header.find(name)).collect::<Result<Vec<_>, _>>()?;
    let customer = |row: &Row| {
        let price = |(column, name): (&usize, &&str)| match row.cell(*column) {
            "" | "-" => Ok(None),
            cell => amount(cell, table.mark).map(Some).map_err(|why| row.error(format!("{name}: {why}"))),
        };
        let prices = columns.iter().zip(&names).map(price).collect::<Result<_, _>>()?;
        Ok(Customer { name: row.cell(table.names).to_owned(), demand: table.amount(row, "demand")?, prices })
    };
    table.sheet.rows.iter().map(customer).collect()
}

#[test]
fn a_table_is_the_same_however_it_was_saved() {
    let expected = [("Köln, Süd", 1250.5, 80.0), ("Ulm", 900.0, 1500.0)];
    let expected = expected.map(|(name, rent, capacity)| Site { name: name.into(), rent, capacity });
    for text in [
        "site,rent,capacity\n\"Köln, Süd\",1250.5,80\nUlm,900,1500",
        "\u{feff}sep=;\r\nDepots;;\r\n\r\nSite;Rent;Capacity;\r\nKöln, Süd;1.250,50 €;80;\r\n;;\r\nUlm;900,00 €;1.500;\r\n",
        "notes\tCAPACITY \tsite\trent\rnew\t80\tKöln, Süd\t$1,250.50\r\t1,500\tUlm\t$900",
    ] {
        assert_eq!(sites(text, None).unwrap(), expected, "{text}");
    }
}

#[test]
fn a_fault_names_its_line() {
    for (text, message) in [
        ("site,rent\nA,1", "no line has the headings site, rent, capacity"),
        ("site,rent,capacity\n\nA,1,2\n\nB,x,2", "line 5: rent: \"x\" is not a number"),
        ("site,rent,capacity\nA,1,250.5,2", "line 2: it has 4 cells"),
        ("site;rent;capacity\nA;1.250;2", "line 2: rent: \"1.250\" may be 1.25 or 1250"),
        ("site,rent,capacity\nA,1,2\na,1,2", "line 3: \"a\" is listed twice"),
        ("site,rent,capacity\nö,1,2\no\u{308},1,2", "line 3: \"o\\u{308}\" is listed twice"),
        ("site,rent,capacity\nA,1,2\nTotal,1,2", "line 3: it names no site"),
    ] {
        assert!(sites(text, None).unwrap_err().starts_with(message), "{:?}", sites(text, None));
    }
    let known = sites("site,rent,capacity\nA,1,2\nB,1,2", None).unwrap();
    assert_eq!(customers("customer,demand,A\nX,1,2", &known, None).unwrap_err(), "line 1: there is no column \"B\"");
    assert_eq!(customers("customer,demand,B,A\nX,1,2.5", &known, None).unwrap()[0].prices, [None, Some(2.5)]);
}
