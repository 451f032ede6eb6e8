/** Adds a function to a shader, once, and gives the name that it has there. `what` has no underscore. */
export type Declare = (what: string, source: (name: string) => string) => string;
