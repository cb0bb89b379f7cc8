mod db;
mod profile;
mod store;
#[cfg(test)]
mod testing;
mod text;
mod typo3;
mod typoscript;
mod xml;
