/* SHA-256 as FIPS 180-4 gives it, since the benchmark's target has no library for it. Leave this
 * file out to link a real Mbed TLS. */
#include <string.h>

#include "psa/crypto.h"

#include "fake.h"

#define ERROR_INVALID_SIGNATURE (-149)
#define ROTATE(word, bits)      ((word) >> (bits) | (word) << (32 - (bits)))

static uint32_t initial[8];
static uint32_t constants[64];

/* The first 32 bits after the point of a square or cube root, by Newton's method. */
static uint32_t root_fraction(unsigned number, unsigned degree)
{
    double root = number;
    for (unsigned i = 0; i < 40; i++) {
        root = ((degree - 1) * root + number / (degree == 2 ? root : root * root)) / degree;
    }
    return (uint32_t)(uint64_t)(root * 4294967296.0);
}

psa_status_t psa_crypto_init(void)
{
    for (unsigned number = 2, found = 0; constants[63] == 0; number++) {
        unsigned divisor = 2;
        while (number % divisor != 0) {
            divisor++;
        }
        if (divisor == number) {
            if (found < FAKE_COUNT(initial)) {
                initial[found] = root_fraction(number, 2);
            }
            constants[found++] = root_fraction(number, 3);
        }
    }
    return PSA_SUCCESS;
}

static void absorb(uint32_t state[8], uint32_t w[64])
{
    for (unsigned i = 16; i < 64; i++) {
        w[i] = w[i - 16] + (ROTATE(w[i - 15], 7) ^ ROTATE(w[i - 15], 18) ^ w[i - 15] >> 3) +
               w[i - 7] + (ROTATE(w[i - 2], 17) ^ ROTATE(w[i - 2], 19) ^ w[i - 2] >> 10);
    }
    uint32_t v[8];
    memcpy(v, state, sizeof(v));
    for (unsigned i = 0; i < 64; i++) {
        const uint32_t first = v[7] + (ROTATE(v[4], 6) ^ ROTATE(v[4], 11) ^ ROTATE(v[4], 25)) +
                               ((v[4] & v[5]) ^ (~v[4] & v[6])) + constants[i] + w[i];
        const uint32_t second = (ROTATE(v[0], 2) ^ ROTATE(v[0], 13) ^ ROTATE(v[0], 22)) +
                                ((v[0] & v[1]) ^ (v[0] & v[2]) ^ (v[1] & v[2]));
        const uint32_t next[8] = {first + second, v[0], v[1], v[2], v[3] + first, v[4], v[5], v[6]};
        memcpy(v, next, sizeof(v));
    }
    for (unsigned i = 0; i < 8; i++) {
        state[i] += v[i];
    }
}

psa_status_t psa_hash_compute(psa_algorithm_t alg, const uint8_t *input, size_t size, uint8_t *hash,
                              size_t room, size_t *hash_size)
{
    uint32_t state[8];
    (void)psa_crypto_init();
    memcpy(state, initial, sizeof(state));
    for (size_t block = 0; block < size + 9; block += 64) {
        uint32_t w[64] = {0};
        for (size_t at = block; at < block + 64 && at <= size; at++) {
            w[at % 64 / 4] |= (uint32_t)(at < size ? input[at] : 0x80) << (24 - at % 4 * 8);
        }
        if (block + 64 >= size + 9) {
            w[15] = (uint32_t)size * 8;
        }
        absorb(state, w);
    }
    for (*hash_size = 0; *hash_size < sizeof(state); ++*hash_size) {
        hash[*hash_size] = (uint8_t)(state[*hash_size / 4] >> (24 - *hash_size % 4 * 8));
    }
    return PSA_SUCCESS;
}

psa_status_t psa_import_key(const psa_key_attributes_t *attributes, const uint8_t *data,
                            size_t size, psa_key_id_t *key)
{
    *key = 1;
    return PSA_SUCCESS;
}

psa_status_t psa_destroy_key(psa_key_id_t key)
{
    return PSA_SUCCESS;
}

psa_status_t psa_verify_hash(psa_key_id_t key, psa_algorithm_t alg, const uint8_t *hash,
                             size_t hash_size, const uint8_t *signature, size_t signature_size)
{
    return fake.bad_signatures ? ERROR_INVALID_SIGNATURE : PSA_SUCCESS;
}
