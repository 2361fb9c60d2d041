idf_component_register(
    SRC_DIRS .
    PRIV_REQUIRES catnap esp_driver_gpio esp_driver_usb_serial_jtag esp_pm esp_timer)
