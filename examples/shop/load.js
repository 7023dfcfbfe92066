// Loads this folder into the child database `shop`: the .fsl files, then the GraphQL schema.
require("../loader").runLoader(__dirname);
