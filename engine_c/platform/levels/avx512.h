#define VECTOR_BYTES 64
#define LEVEL_FEATURES "avx2,fma,bmi,bmi2,avx512f,avx512vl,avx512dq,avx512bw"
