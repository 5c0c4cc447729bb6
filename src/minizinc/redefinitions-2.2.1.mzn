% A constant power stays one operator, rather than a chain of products.
predicate int_pow_fixed(var int: x, int: y, var int: z);
