#define VECTOR_BYTES 32
#define LEVEL_FEATURES "avx2,fma,bmi,bmi2"
