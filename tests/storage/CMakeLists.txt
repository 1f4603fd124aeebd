file(GLOB sources CONFIGURE_DEPENDS *.c)
weft_add_test(test_storage ${sources} ../core/support.c)
