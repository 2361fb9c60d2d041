idf_component_register(SRCS main.c PRIV_REQUIRES catnap esp_driver_gpio)
catnap_embed(BOARD ../${IDF_TARGET}.json POLICY ../night-light.ts)
