import com.googlecode.javaewah.EWAHCompressedBitmap;
import com.googlecode.javaewah32.EWAHCompressedBitmap32;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.lang.reflect.Array;

/** Reads the bitmaps and queries that javaewah.ts wrote, prints the milliseconds of each round, and writes the answers. */
public class Thresholds {
  public static void main(String[] args) throws IOException {
    DataInputStream in = new DataInputStream(new BufferedInputStream(new FileInputStream(args[0])));
    boolean wide = in.readInt() == 64;
    int rounds = in.readInt();
    Object[] bitmaps = new Object[in.readInt()];
    for (int i = 0; i < bitmaps.length; i++) {
      bitmaps[i] = wide ? new EWAHCompressedBitmap() : new EWAHCompressedBitmap32();
      if (wide) ((EWAHCompressedBitmap) bitmaps[i]).deserialize(in);
      else ((EWAHCompressedBitmap32) bitmaps[i]).deserialize(in);
    }
    int[] thresholds = new int[in.readInt()];
    Object[][] inputs = new Object[thresholds.length][];
    for (int query = 0; query < inputs.length; query++) {
      thresholds[query] = in.readInt();
      inputs[query] = (Object[]) Array.newInstance(bitmaps[0].getClass(), in.readInt());
      for (int i = 0; i < inputs[query].length; i++) inputs[query][i] = bitmaps[in.readInt()];
    }

    Object[] answers = new Object[inputs.length];
    for (int round = 0; round < rounds; round++) {
      long started = System.nanoTime();
      for (int query = 0; query < inputs.length; query++) {
        answers[query] =
            wide
                ? EWAHCompressedBitmap.threshold(thresholds[query], (EWAHCompressedBitmap[]) inputs[query])
                : EWAHCompressedBitmap32.threshold(thresholds[query], (EWAHCompressedBitmap32[]) inputs[query]);
      }
      System.out.println((System.nanoTime() - started) / 1e6);
    }

    try (DataOutputStream out = new DataOutputStream(new BufferedOutputStream(new FileOutputStream(args[1])))) {
      for (Object answer : answers) {
        if (wide) ((EWAHCompressedBitmap) answer).serialize(out);
        else ((EWAHCompressedBitmap32) answer).serialize(out);
      }
    }
  }
}
