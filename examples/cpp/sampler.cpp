// Prints draws for drawcheck. One method is right, and one has a classic bias.
//
//     c++ -O2 -o sampler sampler.cpp
//     drawcheck check --command "./sampler normal {seed} {n}" --law "norm(0, 1)"
//     drawcheck check --command "./sampler modulo {seed} {n}" --law "randint(0, 10000)"

#include <cstdio>
#include <cstdlib>
#include <random>
#include <string>

int main(int argc, char** argv) {
    const std::string method = argc == 4 ? argv[1] : "";
    if (method != "normal" && method != "modulo") {
        std::fprintf(stderr, "usage: %s normal|modulo SEED COUNT\n", argv[0]);
        return 2;
    }
    const unsigned long seed = std::strtoul(argv[2], nullptr, 10);
    const long long count = std::strtoll(argv[3], nullptr, 10);

    if (method == "normal") {
        std::mt19937_64 engine(seed);
        std::normal_distribution<double> normal(0, 1);
        // 17 digits give back the very same double.
        for (long long i = 0; i < count; ++i) std::printf("%.17g\n", normal(engine));
    } else {
        // The standard promises only 15 bits of rand(); the mask makes every platform give that.
        // 32768 = 3 * 10000 + 2768, so values below 2768 come a third more often than the rest.
        std::srand(seed);
        for (long long i = 0; i < count; ++i) std::printf("%d\n", (std::rand() & 0x7fff) % 10000);
    }
}
