/* The ROM's CRC-32, which inverts its value on the way in and out. */
#pragma once

#include <stdint.h>

uint32_t esp_rom_crc32_le(uint32_t crc, uint8_t const *buf, uint32_t len);
