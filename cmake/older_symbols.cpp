// A program that is linked on Debian 12 asks for these two functions in versions that Red Hat 9
// lacks. The definitions here pass each call to the version that older systems have too.
#include <features.h>

#if defined(__x86_64__) && defined(__GLIBC__)
__asm__(".symver older_hypot, hypot@GLIBC_2.2.5");
__asm__(
    ".symver older_wait, _ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE@GLIBCXX_3.4.11");

// NOLINTBEGIN(misc-use-internal-linkage)
extern "C" {
double older_hypot(double x, double y);
void older_wait(void* condition, void* lock);

[[gnu::visibility("hidden")]] double own_hypot(double x, double y) __asm__("hypot");
[[gnu::visibility("hidden")]] void own_wait(void* condition, void* lock) __asm__(
    "_ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE");

double own_hypot(double x, double y) { return older_hypot(x, y); }
void own_wait(void* condition, void* lock) { older_wait(condition, lock); }
}
// NOLINTEND(misc-use-internal-linkage)
#endif
