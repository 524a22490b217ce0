package salon;

import java.util.*;
import lombok.Data;

public class Staff {
    @Data
    public static class Member {
        private String name;
        private int grade;
    }

    public interface Store {
        Optional<Member> find(UUID id);

        Member save(Member member);

        void delete(UUID id);
    }

    private Store store;

    public Member promote(UUID id) {
        Optional<Member> found = store.find(id);
        if (found.isEmpty()) return null;
        found.get().setGrade(found.get().getGrade() «+ ¦ - ¦ result state» 1);
        return store.save(found.get());
    }

    public void dismiss(UUID id) {
        if (store != null) { «store.delete(id); ¦ ¦ calls» }
    }
}
