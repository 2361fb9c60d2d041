idf_component_register(
    SRC_DIRS . ../keyboard ../link ../tower
    PRIV_INCLUDE_DIRS ..
    PRIV_REQUIRES catnap esp_driver_gpio esp_timer nvs_flash)
