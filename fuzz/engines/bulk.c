/* Lockstep compares dozens of arrays after every step, and ASan's memcmp takes longer to vet each
 * range than to compare it. engines.mk has fuzz/lockstep/compare.c call this function instead. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for RTLD_NEXT */
#include <dlfcn.h>
#include <stddef.h>
#include <string.h>

int compare_in_bulk(const void *trusted, const void *other, size_t length);

static int (*plain_memcmp)(const void *, const void *, size_t);

__attribute__((constructor)) static void find_plain_memcmp(void) {
    void *symbol = dlsym(RTLD_NEXT, "memcmp");
    memcpy((void *)&plain_memcmp, (const void *)&symbol, sizeof plain_memcmp);
}

int compare_in_bulk(const void *trusted, const void *other, size_t length) {
    /* ASan still sees both ends, and so an array that is too short or has been freed. */
    const volatile char *bytes = other;
    if (length > 0) {
        (void)bytes[0];
        (void)bytes[length - 1];
    }
    return plain_memcmp(trusted, other, length);
}
