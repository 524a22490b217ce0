package salon;

public class Broken {
    public static int size(com.example.Missing missing, java.util.List<String> all) {
        return all.stream().mapToInt(String::length).sum() «+ ¦ - ¦ none» missing.size();
    }
}
