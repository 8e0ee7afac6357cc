-- { videos { comments { body } tags { name } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',',
    '[' || array_to_string(array(
      select coalesce(to_json(t3."body"::text)::text, 'null')
      from "public"."comments" t3
      where t3."commentable_id" = p2.c1 and t3."commentable_type" = $1::text and t3."deleted_at" is null
      order by t3."id" limit 100001),
     ',') || ']',
    '[' || array_to_string(array(
      select coalesce(to_json(t7."name"::text)::text, 'null')
      from (
        select t6."id" as k0
        from "public"."taggables" t5 cross join "public"."tags" t6
        where t5."taggable_id" = p2.c1 and t5."taggable_type" = $2::text and t6."id" = t5."tag_id"
        group by 1) d4
       cross join lateral (select t7."id", t7."name" from "public"."tags" t7 where t7."id" = d4.k0 offset 0) t7
      order by t7."id" limit 100001),
     ',') || ']') as v
  from (select t1."id" as c0, t1."id" as c1 from "public"."videos" t1 order by 1 limit 100001) p2
  order by p2.c0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(
        concat(cast('' as char(16777216) character set utf8mb4), if(t3.`body` is null, 'null', json_quote(convert(t3.`body` using utf8mb4)))
        ), ',')
       order by t3.`id` separator ''),
      ''),
     count(*), ']')
   from `comments` t3
   where
    t3.`commentable_id` = p2.c1
    and if(
     charset(t3.`commentable_type`) <> 'binary', 1,
     (18446744073709551615 + length(concat('joinery_raise:retyped', charset(t3.`commentable_type`)))))
    and (
     t3.`commentable_type` = convert(? using `utf8mb4`) collate `utf8mb4_bin`
     and cast(convert(t3.`commentable_type` using utf8mb4) as binary) = cast(? as binary))
    and t3.`deleted_at` is null),
  ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(
        concat(cast('' as char(16777216) character set utf8mb4), if(t7.`name` is null, 'null', json_quote(convert(t7.`name` using utf8mb4)))
        ), ',')
       order by t7.`id` separator ''),
      ''),
     count(*), ']')
   from (
     select t6.`id` as k0
     from `taggables` t5 cross join `tags` t6
     where
      t5.`taggable_id` = p2.c1
      and if(
       charset(t5.`taggable_type`) <> 'binary', 1,
       (18446744073709551615 + length(concat('joinery_raise:retyped', charset(t5.`taggable_type`)))))
      and (
       t5.`taggable_type` = convert(? using `utf8mb4`) collate `utf8mb4_bin` and cast(convert(t5.`taggable_type` using utf8mb4) as binary
       ) = cast(? as binary))
      and t6.`id` = t5.`tag_id`
     group by 1) d4
    straight_join `tags` t7
   where t7.`id` = d4.k0)) as v
from (select t1.`id` as c0, t1.`id` as c1 from `videos` t1 order by t1.`id` limit 100001) p2
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if (t3.`body` is null, 'null', json_quote(convert (t3.`body` using utf8mb4)))),
        ',')
       order by t3.`id` separator ''),
      ''),
     count(*), ']')
   from `comments` t3
   where
    t3.`commentable_id` = p2.c1
    and if (
     charset (t3.`commentable_type`) <> 'binary', 1,
     (18446744073709551615 + length(concat('joinery_raise:retyped', charset (t3.`commentable_type`)))))
    and (
     t3.`commentable_type` = convert (? using `utf8mb4`) collate `utf8mb4_bin`
     and cast(convert (t3.`commentable_type` using utf8mb4) as binary) = cast(? as binary))
    and t3.`deleted_at` is null),
  ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if (t9.`name` is null, 'null', json_quote(convert (t9.`name` using utf8mb4)))),
        ',')
       order by t9.`id` separator ''),
      ''),
     count(*), ']')
   from (
     select t6.`id` as o0, t8.`id` as k0
     from
      (select distinct p2.c1 as c0 from (select t1.`id` as c0, t1.`id` as c1 from `videos` t1 order by t1.`id` limit 100001) p2) s5
      straight_join `videos` t6 cross join `taggables` t7 cross join `tags` t8
     where
      t6.`id` = s5.c0 and t7.`taggable_id` = t6.`id`
      and if (
       charset (t7.`taggable_type`) <> 'binary', 1,
       (18446744073709551615 + length(concat('joinery_raise:retyped', charset (t7.`taggable_type`)))))
      and (
       t7.`taggable_type` = convert (? using `utf8mb4`) collate `utf8mb4_bin` and cast(convert (t7.`taggable_type` using utf8mb4) as binary
       ) = cast(? as binary))
      and t8.`id` = t7.`tag_id`
     group by 1, 2) d4
    straight_join `tags` t9
   where d4.o0 = p2.c1 and t9.`id` = d4.k0)) as v
from (select t1.`id` as c0, t1.`id` as c1 from `videos` t1 order by t1.`id` limit 100001) p2
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',',
    (
     select '[' || coalesce(group_concat(json_quote(cast(t3."body" as text)), ',' order by t3."id"), '') || ']'
     from "comments" t3
     where
      (random() & 255 or joinery_tick (t3."id")) and t3."commentable_id" = p2.c1 and t3."commentable_type" = ? collate binary
      and t3."deleted_at" is null),
    (
     select '[' || coalesce(group_concat(json_quote(cast(t7."name" as text)), ',' order by t7."id"), '') || ']'
     from (
       select t6."id" as k0
       from "taggables" t5 cross join "tags" t6
       where
        (random() & 255 or joinery_tick (t5."id")) and t5."taggable_id" = p2.c1 and t5."taggable_type" = ? collate binary
        and (random() & 255 or joinery_tick (t6."id")) and t6."id" = t5."tag_id"
       group by 1) d4
      cross join "tags" t7
     where t7."id" = d4.k0)) as v
  from
   (select t1."id" as c0, t1."id" as c1 from "videos" t1 where (random() & 255 or joinery_tick (t1."id")) order by t1."id" limit 100001) p2
  order by p2.c0 limit -1 offset 0) r;
