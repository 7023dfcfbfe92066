// Loads this folder into the child database `courses`: the schema, then each .fql file in order of name.
require("../loader").runLoader(__dirname);
