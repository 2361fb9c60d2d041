#include "verify.h"

#include <string.h>

#include "psa/crypto.h"

#define KEY_SIZE  65
#define ALGORITHM PSA_ALG_ECDSA(PSA_ALG_SHA_256)

static bool sha256(const void *bytes, size_t size, uint8_t hash[CATNAP_IMAGE_HASH_SIZE])
{
    size_t written = 0;
    /* ESP-IDF 6 starts PSA itself and 5.5 does not. A repeated start does nothing. */
    return psa_crypto_init() == PSA_SUCCESS &&
           psa_hash_compute(PSA_ALG_SHA_256, bytes, size, hash, CATNAP_IMAGE_HASH_SIZE, &written) ==
               PSA_SUCCESS;
}

bool catnap_verify_command(const catnap_command_t *command, const uint8_t key[KEY_SIZE])
{
    psa_key_attributes_t attributes = psa_key_attributes_init();
    psa_set_key_type(&attributes, PSA_KEY_TYPE_ECC_PUBLIC_KEY(PSA_ECC_FAMILY_SECP_R1));
    psa_set_key_usage_flags(&attributes, PSA_KEY_USAGE_VERIFY_HASH);
    psa_set_key_algorithm(&attributes, ALGORITHM);

    uint8_t hash[CATNAP_IMAGE_HASH_SIZE];
    psa_key_id_t id = 0;
    if (!sha256(command, offsetof(catnap_command_t, signature), hash) ||
        psa_import_key(&attributes, key, KEY_SIZE, &id) != PSA_SUCCESS) {
        return false;
    }
    const psa_status_t result = psa_verify_hash(id, ALGORITHM, hash, sizeof hash,
                                                command->signature, sizeof command->signature);
    return psa_destroy_key(id) == PSA_SUCCESS && result == PSA_SUCCESS;
}

bool catnap_verify_image(const catnap_command_t *command, const uint8_t *image, size_t size)
{
    uint8_t hash[CATNAP_IMAGE_HASH_SIZE];
    return size > sizeof hash && sha256(image, size - sizeof hash, hash) &&
           memcmp(hash, image + size - sizeof hash, sizeof hash) == 0 &&
           memcmp(hash, command->argument, sizeof hash) == 0;
}
