FROM gcr.io/oss-fuzz-base/base-builder:v1
COPY . $SRC/calstep
COPY .clusterfuzzlite/build.sh $SRC/
WORKDIR $SRC/calstep
