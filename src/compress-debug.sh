# Prints the flag that compresses debugging symbols, if the compiler that is given can link with it.
# R compiles with them by default, and they are nearly all of the library's size.
probe=probe$$
echo 'int main() { return 0; }' > $probe.cc
if "$@" -Werror -g -gz $probe.cc -o $probe.out > /dev/null 2>&1; then echo -gz; fi
rm -rf $probe.cc $probe.out $probe.out.*
