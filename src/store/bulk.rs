//! Writing many rows with few statements.
//!
//! Statements come in a few fixed sizes, so that both databases prepare each once and none passes a bind limit.

use sea_orm::{
    ConnectionTrait, EntityTrait, IdenStatic, Iterable, ModelTrait, PrimaryKeyToColumn, PrimaryKeyTrait, Value,
};

use super::transaction::Transaction;
use crate::error::Result;

const STATEMENT_ROWS: [usize; 4] = [256, 32, 4, 1];

/// One statement's worth of SQL around its `VALUES`, and the values of any number of rows.
#[derive(Debug)]
pub struct Rows {
    head: String,
    tail: String,
    width: usize,
    values: Vec<Value>,
}

impl Rows {
    /// Rows to insert into the given columns.
    pub fn insert_into(table: &str, columns: &[&str]) -> Self {
        let head = format!("INSERT INTO {table} (\"{}\") VALUES ", columns.join("\", \""));
        Self { head, tail: String::new(), width: columns.len(), values: Vec::new() }
    }

    /// Rows whose first value is a row's `id`, and whose others `assignments` can name as `new.column2` and so on.
    pub fn update(table: &str, assignments: &str, width: usize) -> Self {
        let (head, tail) = (
            format!("UPDATE {table} SET {assignments} FROM (VALUES "),
            format!(") AS new WHERE {table}.id = new.column1"),
        );
        Self { head, tail, width, values: Vec::new() }
    }

    /// Makes inserted rows overwrite some columns of those that have their key already.
    pub fn or_update(self, key: &str, columns: &[&str]) -> Self {
        let assignments: Vec<String> = columns.iter().map(|column| format!("{column} = excluded.{column}")).collect();
        Self { tail: format!(" ON CONFLICT ({key}) DO UPDATE SET {}", assignments.join(", ")), ..self }
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = Value>) {
        self.values.extend(row);
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub async fn write(self, transaction: &Transaction) -> Result<()> {
        // Any failure undoes the whole transaction, so SQLite need not journal each statement as well.
        let head = if transaction.is_postgres() { self.head } else { self.head.replacen(' ', " OR FAIL ", 1) };
        let row = format!("({})", vec!["?"; self.width].join(","));
        let mut values = self.values.into_iter();
        for rows in STATEMENT_ROWS {
            if values.len() < rows * self.width {
                continue;
            }
            let sql = format!("{head}{}{}", vec![row.as_str(); rows].join(","), self.tail);
            let template = transaction.statement(&sql, []);
            while values.len() >= rows * self.width {
                let bound = sea_orm::Values(values.by_ref().take(rows * self.width).collect());
                transaction.orm().execute_raw(sea_orm::Statement { values: Some(bound), ..template.clone() }).await?;
            }
        }
        Ok(())
    }
}

/// Rows to insert into an entity's table. The database numbers those whose key is a serial.
pub struct Inserts<E: EntityTrait> {
    columns: Vec<E::Column>,
    pub rows: Rows,
}

impl<E: EntityTrait> Default for Inserts<E> {
    fn default() -> Self {
        let serial = E::PrimaryKey::iter()
            .next()
            .filter(|_| E::PrimaryKey::auto_increment())
            .map(|key| key.into_column().as_str());
        let columns: Vec<E::Column> = E::Column::iter().filter(|column| Some(column.as_str()) != serial).collect();
        let names: Vec<&str> = columns.iter().map(IdenStatic::as_str).collect();
        Self { rows: Rows::insert_into(E::default().table_name(), &names), columns }
    }
}

impl<E: EntityTrait> Inserts<E> {
    pub fn push(&mut self, model: &E::Model) {
        self.rows.push(self.columns.iter().map(|column| model.get(*column)));
    }
}

pub async fn insert<E: EntityTrait>(transaction: &Transaction, models: &[E::Model]) -> Result<()> {
    let mut inserts = Inserts::<E>::default();
    models.iter().for_each(|model| inserts.push(model));
    inserts.rows.write(transaction).await
}
