mod db;
mod store;
#[cfg(test)]
mod testing;
mod text;
mod typoscript;
