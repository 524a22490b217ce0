class Sign { static int f(int a) { return -a; } }
