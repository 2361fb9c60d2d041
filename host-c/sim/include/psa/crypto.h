/* The part of the PSA Crypto API that the firmware uses. Its specification fixes the numbers. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef int32_t psa_status_t;
typedef uint32_t psa_key_id_t;
typedef uint16_t psa_key_type_t;
typedef uint32_t psa_key_usage_t;
typedef uint32_t psa_algorithm_t;

#define PSA_SUCCESS                         0
#define PSA_ALG_SHA_256                     0x02000009u
#define PSA_ALG_ECDSA(hash)                 (0x06000600u | ((hash)&0xffu))
#define PSA_ECC_FAMILY_SECP_R1              0x12u
#define PSA_KEY_TYPE_ECC_PUBLIC_KEY(family) (0x4100u | (family))
#define PSA_KEY_USAGE_VERIFY_HASH           0x2000u

typedef struct {
    uint32_t type;
    psa_key_usage_t usage;
    psa_algorithm_t algorithm;
} psa_key_attributes_t;

static inline psa_key_attributes_t psa_key_attributes_init(void)
{
    return (psa_key_attributes_t){0};
}

static inline void psa_set_key_type(psa_key_attributes_t *attributes, psa_key_type_t type)
{
    attributes->type = type;
}

static inline void psa_set_key_usage_flags(psa_key_attributes_t *attributes, psa_key_usage_t usage)
{
    attributes->usage = usage;
}

static inline void psa_set_key_algorithm(psa_key_attributes_t *attributes, psa_algorithm_t alg)
{
    attributes->algorithm = alg;
}

psa_status_t psa_crypto_init(void);
psa_status_t psa_import_key(const psa_key_attributes_t *attributes, const uint8_t *data,
                            size_t size, psa_key_id_t *key);
psa_status_t psa_destroy_key(psa_key_id_t key);
psa_status_t psa_hash_compute(psa_algorithm_t alg, const uint8_t *input, size_t size, uint8_t *hash,
                              size_t room, size_t *hash_size);
psa_status_t psa_verify_hash(psa_key_id_t key, psa_algorithm_t alg, const uint8_t *hash,
                             size_t hash_size, const uint8_t *signature, size_t signature_size);
