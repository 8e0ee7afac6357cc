-- { videos { comments { body } tags { name } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',',
    '[' || array_to_string(array(
      select coalesce(to_json(comments_3."body"::text)::text, 'null')
      from "public"."comments" comments_3
      where
       comments_3."commentable_id" = videos_page_2.id_1 and comments_3."commentable_type" = $1::text and comments_3."deleted_at" is null
      order by comments_3."id" limit 100001),
     ',') || ']',
    '[' || array_to_string(array(
      select coalesce(to_json(tags_7."name"::text)::text, 'null')
      from (
        select tags_6."id" as key_0
        from "public"."taggables" taggables_5 cross join "public"."tags" tags_6
        where
         taggables_5."taggable_id" = videos_page_2.id_1 and taggables_5."taggable_type" = $2::text and tags_6."id" = taggables_5."tag_id"
        group by 1) tags_keys_4
       cross join lateral (select tags_7."id", tags_7."name" from "public"."tags" tags_7 where tags_7."id" = tags_keys_4.key_0 offset 0
       ) tags_7
      order by tags_7."id" limit 100001),
     ',') || ']') as v
  from (select videos_1."id" as sort_0, videos_1."id" as id_1 from "public"."videos" videos_1 order by 1 limit 100001) videos_page_2
  order by videos_page_2.sort_0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if(comments_3.`body` is null, 'null', json_quote(convert(comments_3.`body` using utf8mb4)))),
        ',')
       order by comments_3.`id` separator ''),
      ''),
     count(*), ']')
   from `comments` comments_3
   where
    comments_3.`commentable_id` = videos_page_2.id_1
    and if(
     charset(comments_3.`commentable_type`) <> 'binary', 1,
     (18446744073709551615 + length(concat('joinery_raise:retyped', charset(comments_3.`commentable_type`)))))
    and (
     comments_3.`commentable_type` = convert(? using `utf8mb4`) collate `utf8mb4_bin`
     and cast(convert(comments_3.`commentable_type` using utf8mb4) as binary) = cast(? as binary))
    and comments_3.`deleted_at` is null),
  ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if(tags_7.`name` is null, 'null', json_quote(convert(tags_7.`name` using utf8mb4)))),
        ',')
       order by tags_7.`id` separator ''),
      ''),
     count(*), ']')
   from (
     select tags_6.`id` as key_0
     from `taggables` taggables_5 cross join `tags` tags_6
     where
      taggables_5.`taggable_id` = videos_page_2.id_1
      and if(
       charset(taggables_5.`taggable_type`) <> 'binary', 1,
       (18446744073709551615 + length(concat('joinery_raise:retyped', charset(taggables_5.`taggable_type`)))))
      and (
       taggables_5.`taggable_type` = convert(? using `utf8mb4`) collate `utf8mb4_bin`
       and cast(convert(taggables_5.`taggable_type` using utf8mb4) as binary) = cast(? as binary))
      and tags_6.`id` = taggables_5.`tag_id`
     group by 1) tags_keys_4
    straight_join `tags` tags_7
   where tags_7.`id` = tags_keys_4.key_0)) as v
from (select videos_1.`id` as sort_0, videos_1.`id` as id_1 from `videos` videos_1 order by videos_1.`id` limit 100001) videos_page_2
order by videos_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if (comments_3.`body` is null, 'null', json_quote(convert (comments_3.`body` using utf8mb4)))),
        ',')
       order by comments_3.`id` separator ''),
      ''),
     count(*), ']')
   from `comments` comments_3
   where
    comments_3.`commentable_id` = videos_page_2.id_1
    and if (
     charset (comments_3.`commentable_type`) <> 'binary', 1,
     (18446744073709551615 + length(concat('joinery_raise:retyped', charset (comments_3.`commentable_type`)))))
    and (
     comments_3.`commentable_type` = convert (? using `utf8mb4`) collate `utf8mb4_bin`
     and cast(convert (comments_3.`commentable_type` using utf8mb4) as binary) = cast(? as binary))
    and comments_3.`deleted_at` is null),
  ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if (tags_9.`name` is null, 'null', json_quote(convert (tags_9.`name` using utf8mb4)))),
        ',')
       order by tags_9.`id` separator ''),
      ''),
     count(*), ']')
   from (
     select videos_6.`id` as origin_0, tags_8.`id` as key_0
     from (
       select distinct videos_page_2.id_1 as key_0
       from (select videos_1.`id` as sort_0, videos_1.`id` as id_1 from `videos` videos_1 order by videos_1.`id` limit 100001) videos_page_2
      ) videos_origins_5 straight_join `videos` videos_6 cross join `taggables` taggables_7 cross join `tags` tags_8
     where
      videos_6.`id` = videos_origins_5.key_0 and taggables_7.`taggable_id` = videos_6.`id`
      and if (
       charset (taggables_7.`taggable_type`) <> 'binary', 1,
       (18446744073709551615 + length(concat('joinery_raise:retyped', charset (taggables_7.`taggable_type`)))))
      and (
       taggables_7.`taggable_type` = convert (? using `utf8mb4`) collate `utf8mb4_bin`
       and cast(convert (taggables_7.`taggable_type` using utf8mb4) as binary) = cast(? as binary))
      and tags_8.`id` = taggables_7.`tag_id`
     group by 1, 2) tags_keys_4
    straight_join `tags` tags_9
   where tags_keys_4.origin_0 = videos_page_2.id_1 and tags_9.`id` = tags_keys_4.key_0)) as v
from (select videos_1.`id` as sort_0, videos_1.`id` as id_1 from `videos` videos_1 order by videos_1.`id` limit 100001) videos_page_2
order by videos_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',',
    (
     select '[' || coalesce(group_concat(json_quote(cast(comments_3."body" as text)), ',' order by comments_3."id"), '') || ']'
     from "comments" comments_3
     where
      (random() & 255 or joinery_tick (comments_3."id")) and comments_3."commentable_id" = videos_page_2.id_1
      and comments_3."commentable_type" = ? collate binary and comments_3."deleted_at" is null),
    (
     select '[' || coalesce(group_concat(json_quote(cast(tags_7."name" as text)), ',' order by tags_7."id"), '') || ']'
     from (
       select tags_6."id" as key_0
       from "taggables" taggables_5 cross join "tags" tags_6
       where
        (random() & 255 or joinery_tick (taggables_5."id")) and taggables_5."taggable_id" = videos_page_2.id_1
        and taggables_5."taggable_type" = ? collate binary and (random() & 255 or joinery_tick (tags_6."id"))
        and tags_6."id" = taggables_5."tag_id"
       group by 1) tags_keys_4
      cross join "tags" tags_7
     where tags_7."id" = tags_keys_4.key_0)) as v
  from (
    select videos_1."id" as sort_0, videos_1."id" as id_1
    from "videos" videos_1
    where (random() & 255 or joinery_tick (videos_1."id"))
    order by videos_1."id" limit 100001) videos_page_2
  order by videos_page_2.sort_0 limit -1 offset 0) r;
