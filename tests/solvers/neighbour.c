/* Built as two libraries, of which one needs the other and does not say where that is. */
int neighbour(void);

#ifdef NEEDS_NEIGHBOUR
int user_of_neighbour(void);
int user_of_neighbour(void) { return neighbour() + 1; }
#else
int neighbour(void) { return 1; }
#endif
